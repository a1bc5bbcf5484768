' Starts, on Windows, the Python that serves the buttons and the formulas.
'
' A cell can call any public function of an add-in, so nothing public here takes a command or a
' path. Nothing is read from a workbook or from a file beside it.
'
' The declarations of XLPyDLLActivateAuto and the function XLPy come from xlwings:
'
{{notice}}
Option Explicit
Option Private Module

' Never "#If Not Mac": where the constant is 1, Not makes it -2, which is true as well.
#If Mac Then
    ' Buttons.bas starts Python through AppleScript.
#Else
    Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal path As LongPtr) As LongPtr
    #If Win64 Then
        Private Const DLL_NAME As String = "{{dll64}}"
        Private {{declare64}}
    #Else
        Private Const DLL_NAME As String = "{{dll32}}"
        Private {{declare32}}
    #End If

{{xlpy}}

' No shell comes between, so no character in the path needs escaping.
Private Function XLPyCommand() As String
    XLPyCommand = """" & Interpreter() & """ {{server_arguments}}"
End Function

Private Sub XLPyLoadDLL()
    Dim path As String
    path = DllFolder() & "\" & DLL_NAME
    If LoadLibraryW(StrPtr(path)) = 0 Then Err.Raise 1000, Description:="Could not load " & path
End Sub
#End If
