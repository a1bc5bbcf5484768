' What the analyst is told when Python gives no answer.
Option Explicit
Option Private Module

Private Const LONGEST_REASON As Long = 300 ' a message box holds 1,024 characters

Public Function NoPython(ByVal description As String) As String
    Dim text As String
    text = PROBLEM & "Python could not be started, or it stopped: " & Reason(description) & " "
    If MayBeBlocked(description) Then
        text = text & "When access is denied, the usual cause is Microsoft Defender's rule "
        text = text & """Block all Office applications from creating child processes"". "
        text = text & "Ask your IT department to exempt QR Solve's Python. Until then, save the "
        text = text & "workbook and run this in Command Prompt: " & CommandLine() & " solve FILE"
    Else
        text = text & "To find the cause, run this in " & Terminal() & ": " & CommandLine()
        text = text & " doctor" & vbLf & "If that does not start either, run the installer again."
    End If
    NoPython = text
End Function

Private Function Terminal() As String
    #If Mac Then
        Terminal = "Terminal"
    #Else
        Terminal = "Command Prompt"
    #End If
End Function

' The DLL's own words are English, but the reason that it quotes is in the language of Windows.
Private Function MayBeBlocked(ByVal description As String) As Boolean
    If InStr(description, "Access is denied") > 0 Then
        MayBeBlocked = True
    ElseIf InStr(description, "Could not create Python process") > 0 Then
        MayBeBlocked = (InStr(description, "cannot find") = 0)
    End If
End Function

' One line: without the command that the DLL repeats, and of a traceback only the end.
Private Function Reason(ByVal description As String) As String
    Dim piece As Variant, text As String
    For Each piece In Split(Replace(description, vbCr, vbLf), vbLf)
        If Left$(piece, 8) = "Command:" Then Exit For
        If Trim$(piece) <> "" Then
            If InStr(description, "Traceback") > 0 Then text = ""
            text = text & " " & Trim$(piece)
        End If
    Next piece
    text = Left$(Trim$(text), LONGEST_REASON)
    If Right$(text, 1) <> "." Then text = text & "."
    Reason = text
End Function
