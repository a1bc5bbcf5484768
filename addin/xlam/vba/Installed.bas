' What was fixed when the add-in was built.
'{{record}}
Option Explicit
Option Private Module

Public Const PROBLEM As String = "{{problem}}"
Public Const NO_PYTHON As String = PROBLEM & "Python could not be started, or it stopped. Close Excel and run the installer again."

Public Function Interpreter() As String
    Dim text As String
{{interpreter}}
    Interpreter = text
End Function

Public Function DllFolder() As String
    Dim text As String
{{dll_folder}}
    DllFolder = text
End Function
