' Carries a formula's arguments to Python, and its answer back.
' No workbook is sent along: xlwings would search it for sheets of embedded code.
Option Explicit
Option Private Module

Public Function TableAnswer(ByVal name As String, ByVal arguments As Variant) As Variant
    #If Mac Then
        TableAnswer = PROBLEM & "Formulas need Excel for Windows. Use the Solve button."
    #Else
        If InFunctionWizard() Then
            TableAnswer = PROBLEM & "Not calculated while a dialog is open. Enter the formula to see it."
            Exit Function
        End If
        On Error Resume Next
        TableAnswer = XLPy.CallUDF("addin.udfs", name, arguments)
        If Err.Number <> 0 Then TableAnswer = NoPython(Err.Description)
    #End If
End Function

Public Function NumberAnswer(ByVal name As String, ByVal arguments As Variant) As Variant
    NumberAnswer = CVErr(xlErrNA)
    #If Mac Then
        ' There is no server.
    #Else
        On Error Resume Next
        NumberAnswer = WithErrors(XLPy.CallUDF("addin.udfs", name, arguments))
    #End If
End Function

' Sending values spares Python several calls back to Excel. Value would round currency.
Public Function Plain(Optional ByVal argument As Variant) As Variant
    If Not IsObject(argument) Then
        Plain = argument
    ElseIf argument.Areas.Count > 1 Then
        Plain = CVErr(xlErrValue)
    Else
        Plain = argument.Value2
    End If
End Function

' The wizard runs a formula at every key stroke, and disables the old toolbar while it is open.
Private Function InFunctionWizard() As Boolean
    On Error Resume Next
    InFunctionWizard = Not Application.CommandBars("Standard").Controls(1).Enabled
End Function

' Python cannot send an Excel error, so it sends the error's text.
Private Function WithErrors(ByVal answer As Variant) As Variant
    Dim row As Long, column As Long
    If Not IsArray(answer) Then
        answer = AsError(answer)
    ElseIf HasColumns(answer) Then
        For row = LBound(answer, 1) To UBound(answer, 1)
            For column = LBound(answer, 2) To UBound(answer, 2)
                answer(row, column) = AsError(answer(row, column))
            Next column
        Next row
    Else
        For column = LBound(answer) To UBound(answer)
            answer(column) = AsError(answer(column))
        Next column
    End If
    WithErrors = answer
End Function

Private Function HasColumns(ByRef values As Variant) As Boolean
    On Error Resume Next
    HasColumns = UBound(values, 2) >= LBound(values, 2)
End Function

Private Function AsError(ByVal value As Variant) As Variant
    AsError = value
    If VarType(value) <> vbString Then Exit Function
    Select Case value
        Case ""
        Case "#NULL!": AsError = CVErr(xlErrNull)
        Case "#DIV/0!": AsError = CVErr(xlErrDiv0)
        Case "#REF!": AsError = CVErr(xlErrRef)
        Case "#NAME?": AsError = CVErr(xlErrName)
        Case "#NUM!": AsError = CVErr(xlErrNum)
        Case "#N/A": AsError = CVErr(xlErrNA)
        Case Else: AsError = CVErr(xlErrValue)
    End Select
End Function
