' What was fixed when the add-in was built.
'{{record}}
Option Explicit
Option Private Module

Public Const PROBLEM As String = "{{problem}}"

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

Public Function CommandLine() As String
    Dim text As String
{{command_line}}
    CommandLine = text
End Function
