' The ribbon's callbacks. A button's tag is the command that Python is given.
Option Explicit
Option Private Module

Private Const MAC_SCRIPT As String = "{{mac_script}}"

Public Sub OnRun(control As IRibbonControl)
    If ActiveWorkbook Is Nothing Then
        Tell "Open your workbook first, or press New workbook. If Excel shows Enable Editing, press that."
    Else
        ShowIfProblem AskPython(control.Tag, ActiveWorkbook)
    End If
End Sub

Public Sub OnNew(control As IRibbonControl)
    Dim reply As String
    reply = TemplatePath(control.Tag)
    ' Add, not Open: the workbook has no file yet, so Save asks where to keep it.
    If Not ShowIfProblem(reply) Then Workbooks.Add reply
End Sub

Public Sub OnHelp(control As IRibbonControl)
    Dim text As String
    text = "1. Press New workbook, or open an export of your own that has a row of headings." & vbLf
    text = text & "2. Enter a row for each component, and your budget on the Settings sheet." & vbLf
    text = text & "3. Press Solve. Summary says what the plan costs, and Policy says how much to order and when." & vbLf
    text = text & "4. If a cell cannot be read, Checks says why and links to it." & vbLf & vbLf
    text = text & "Replay scores the plan on your history. Frontier shows what other budgets would buy." & vbLf & vbLf
    text = text & "On Windows, Insert Function lists the formulas under QR Solve." & vbLf
    text = text & "Version {{version}}. If something fails, run ""qrsolve doctor""."
    MsgBox text, vbInformation, "QR Solve"
End Sub

#If Mac Then

' Python cannot reach Excel while a macro runs, so the script starts it and returns at once.
Private Function AskPython(ByVal command As String, ByVal book As Workbook) As String
    AskPython = RunScript("startPython", command & vbLf & book.Name)
End Function

Private Function TemplatePath(ByVal kind As String) As String
    TemplatePath = RunScript("templatePath", kind)
End Function

Private Function RunScript(ByVal handler As String, ByVal parameter As String) As String
    On Error GoTo failed
    RunScript = AppleScriptTask(MAC_SCRIPT, handler, parameter)
    Exit Function
failed:
    RunScript = NO_PYTHON
End Function

#Else

' Python restores what it changes. This restores it again, in case Python itself was ended.
Private Function AskPython(ByVal command As String, ByVal book As Workbook) As String
    Dim calculation As Long, updating As Boolean, events As Boolean, alerts As Boolean
    calculation = Application.Calculation
    updating = Application.ScreenUpdating
    events = Application.EnableEvents
    alerts = Application.DisplayAlerts

    AskPython = NO_PYTHON
    On Error Resume Next
    Application.StatusBar = "QR Solve: Starting..."
    Application.DisplayAlerts = False ' else Excel interrupts a long solve to say that it is waiting
    AskPython = XLPy.Str(XLPy.Call(XLPy.Module("addin.launch.windows"), "press", XLPy.Tuple(command, book)))

    Application.Calculation = calculation
    Application.ScreenUpdating = updating
    Application.EnableEvents = events
    Application.DisplayAlerts = alerts
    Application.StatusBar = False
End Function

Private Function TemplatePath(ByVal kind As String) As String
    TemplatePath = NO_PYTHON
    On Error Resume Next
    TemplatePath = XLPy.Str(XLPy.Call(XLPy.Module("addin.launch.windows"), "template", XLPy.Tuple(kind)))
End Function

#End If

Private Function ShowIfProblem(ByVal reply As String) As Boolean
    ShowIfProblem = (Left$(reply, Len(PROBLEM)) = PROBLEM)
    If ShowIfProblem Then Tell Mid$(reply, Len(PROBLEM) + 1)
End Function

Private Sub Tell(ByVal text As String)
    MsgBox text, vbExclamation, "QR Solve"
End Sub
