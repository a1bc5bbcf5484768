' Gives the Function Wizard our descriptions. Excel refuses them until a workbook is in view.
Option Explicit

Private WithEvents watched As Application

Private Sub Workbook_Open()
    #If Mac Then
        ' There are no formulas to describe.
    #Else
        If Not TryToDescribe() Then Set watched = Application
    #End If
End Sub

Private Sub watched_WorkbookActivate(ByVal Wb As Workbook)
    If TryToDescribe() Then Set watched = Nothing
End Sub

Private Function TryToDescribe() As Boolean
    On Error Resume Next
    Err.Clear
    DescribeFormulas
    TryToDescribe = (Err.Number = 0)
    ThisWorkbook.Saved = True
End Function
