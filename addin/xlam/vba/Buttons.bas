' The ribbon's callbacks. A button's tag is the command that Python is given.
Option Explicit
Option Private Module

Private Const MAC_SCRIPT As String = "{{mac_script}}"
Private Const LAUNCHER As String = "addin.launch.windows"

Public Sub OnRun(control As IRibbonControl)
    Dim obstacle As String
    obstacle = WhyNotNow()
    If obstacle <> "" Then
        Tell obstacle
    ElseIf ActiveWorkbook Is Nothing Then
        Tell "Open your workbook first, or press New workbook. If Excel shows Enable Editing, press that."
    Else
        ShowIfProblem RunOn(control.Tag, ActiveWorkbook)
    End If
End Sub

Public Sub OnNew(control As IRibbonControl)
    Dim reply As String
    reply = Ask("template", control.Tag)
    ' Add, not Open: the workbook has no file yet, so Save asks where to keep it.
    If Not ShowIfProblem(reply) Then Workbooks.Add reply
End Sub

Public Sub OnDoctor(control As IRibbonControl)
    Dim reply As String
    Application.StatusBar = "QR Solve: Checking the installation..."
    reply = Ask("doctor", "brief")
    Application.StatusBar = False
    If Not ShowIfProblem(reply) Then MsgBox reply, vbInformation, "QR Solve"
End Sub

Public Sub OnHelp(control As IRibbonControl)
    Dim text As String
    text = "1. Press New workbook, or open an export of your own that has a row of headings." & vbLf
    text = text & "2. Enter a row for each component, and your budget on the Settings sheet." & vbLf
    text = text & "3. Press Solve. Summary says what the plan costs, Policy says how much to order and when, and with stock on hand Orders says what to order today." & vbLf
    text = text & "4. If a cell cannot be read, Checks says why and links to it. If a column was misread, correct it on Columns." & vbLf & vbLf
    text = text & "Replay scores the plan on your history. Frontier shows what other budgets would buy." & vbLf & vbLf
    text = text & "On Windows, Insert Function lists the formulas under QR Solve." & vbLf
    text = text & "Version {{version}}. If something fails, press Doctor."
    MsgBox text, vbInformation, "QR Solve"
End Sub

#If Mac Then

' Protected View leaves no active workbook. While a cell is being edited, Python's calls time out.
Private Function WhyNotNow() As String
    WhyNotNow = ""
End Function

' Python cannot reach Excel while a macro runs, so the script starts it and returns at once.
Private Function RunOn(ByVal command As String, ByVal book As Workbook) As String
    RunOn = RunScript("startPython", command & vbLf & book.Name)
End Function

Private Function Ask(ByVal question As String, ByVal subject As String) As String
    Ask = RunScript("askPython", question & vbLf & subject)
End Function

Private Function RunScript(ByVal handler As String, ByVal parameter As String) As String
    On Error GoTo failed
    RunScript = AppleScriptTask(MAC_SCRIPT, handler, parameter)
    Exit Function
failed:
    RunScript = NoPython(Err.Description)
End Function

#Else

Private Function WhyNotNow() As String
    If Not Application.ActiveProtectedViewWindow Is Nothing Then
        WhyNotNow = "This workbook is in Protected View. Press Enable Editing, and try again."
    ElseIf IsEditing() Then
        WhyNotNow = "A cell is being edited. Press Enter or Esc, and try again."
    End If
End Function

' Excel has no property for it, but refuses this setting then. Python would wait for ever.
Private Function IsEditing() As Boolean
    On Error Resume Next
    Application.Interactive = False
    IsEditing = (Err.Number <> 0)
    Application.Interactive = True
End Function

' Python restores what it changes. This restores it again, in case Python itself was ended.
Private Function RunOn(ByVal command As String, ByVal book As Workbook) As String
    Dim calculation As Long, updating As Boolean, events As Boolean, alerts As Boolean
    calculation = Application.Calculation
    updating = Application.ScreenUpdating
    events = Application.EnableEvents
    alerts = Application.DisplayAlerts

    On Error Resume Next
    Application.StatusBar = "QR Solve: Starting..."
    Application.DisplayAlerts = False ' else Excel interrupts a long solve to say that it is waiting
    RunOn = Ask("press", command, book)

    Application.Calculation = calculation
    Application.ScreenUpdating = updating
    Application.EnableEvents = events
    Application.DisplayAlerts = alerts
    Application.StatusBar = False
End Function

Private Function Ask(ByVal name As String, ByVal subject As String, Optional ByVal book As Workbook) As String
    On Error GoTo failed
    If book Is Nothing Then
        Ask = XLPy.Str(XLPy.Call(XLPy.Module(LAUNCHER), name, XLPy.Tuple(subject)))
    Else
        Ask = XLPy.Str(XLPy.Call(XLPy.Module(LAUNCHER), name, XLPy.Tuple(subject, book)))
    End If
    Exit Function
failed:
    Ask = NoPython(Err.Description)
End Function

#End If

Private Function ShowIfProblem(ByVal reply As String) As Boolean
    ShowIfProblem = (Left$(reply, Len(PROBLEM)) = PROBLEM)
    If ShowIfProblem Then Tell Mid$(reply, Len(PROBLEM) + 1)
End Function

Private Sub Tell(ByVal text As String)
    MsgBox text, vbExclamation, "QR Solve"
End Sub
