' Makes a workbook from elsewhere calculate here, without starting Python unless it calls us.
' Excel stores a call to an add-in with the add-in's path, which differs between computers, and
' may leave a name that it did not write itself unbound until the formula is entered again.
Option Explicit
Option Private Module

Public Type XlfRepairs
    Links As Long
    Formulas As Long
    ' How many places could not be changed, and a list of the first ones.
    Refusals As Long
    Refused As String
    ' Why Python does not run. If there is a reason, nothing has been changed.
    PythonFault As String
End Type

' Points a workbook's links at this add-in and enters its calls again.
' A thorough repair enters every call. Otherwise calls that are already bound are left alone.
Public Function XlfRepairBook(ByVal book As Object, ByVal thorough As Boolean) As XlfRepairs
    Dim repairs As XlfRepairs
    Dim staleLinks As Collection
    Dim pending As Collection
    Dim linkedHere As Boolean
    Dim isBound As Boolean
    Dim sheet As Object
    Set pending = New Collection
    Set staleLinks = LinksToOtherCopies(book, linkedHere)
    If staleLinks.Count = 0 And Not thorough Then
        If Not linkedHere Then
            If Not XlfSeemsToCallUs(book) Then Exit Function
        End If
        isBound = linkedHere Or HasOwnFunctions(book)
    End If
    For Each sheet In book.Worksheets
        If Not sheet.ProtectContents Then
            XlfCollectCalls sheet, thorough, isBound, pending
        ElseIf thorough Then
            NoteRefusal repairs, sheet.Name
        End If
    Next sheet
    ' Either change makes Excel calculate. Without Python, stored answers would turn into errors.
    If staleLinks.Count + pending.Count > 0 Then repairs.PythonFault = XlfPythonFault()
    If repairs.PythonFault = "" Then
        Relink book, staleLinks, repairs
        If pending.Count > 0 Then EnterAll pending, repairs
    End If
    XlfRepairBook = repairs
End Function

' The workbook's links to the add-in at other paths. linkedHere is set if it links to this one.
Private Function LinksToOtherCopies(ByVal book As Object, ByRef linkedHere As Boolean) As Collection
    Dim sources As Variant
    Dim source As Variant
    Dim others As Collection
    Set others = New Collection
    Set LinksToOtherCopies = others
    sources = book.LinkSources(xlExcelLinks)
    If Not IsArray(sources) Then Exit Function
    For Each source In sources
        If LCase$(source) = LCase$(ThisWorkbook.FullName) Then
            linkedHere = True
        ElseIf IsAddinPath(source) Then
            others.Add source
        End If
    Next source
End Function

Private Sub Relink(ByVal book As Object, ByVal staleLinks As Collection, ByRef repairs As XlfRepairs)
    Dim source As Variant
    For Each source In staleLinks
        If ChangedLink(book, source) Then
            repairs.Links = repairs.Links + 1
        Else
            NoteRefusal repairs, source
        End If
    Next source
End Sub

Private Function IsAddinPath(ByVal address As String) As Boolean
    Dim ending As String
    ending = "\" & XLF_ADDIN_NAME
    IsAddinPath = (Right$("\" & LCase$(Replace(address, "/", "\")), Len(ending)) = ending)
End Function

Private Function ChangedLink(ByVal book As Object, ByVal address As String) As Boolean
    On Error GoTo Failed
    book.ChangeLink address, ThisWorkbook.FullName, xlLinkTypeExcelLinks
    ChangedLink = True
    Exit Function
Failed:
    ChangedLink = False
End Function

' Whether a workbook may answer to our names itself: by xlwings' own import, or as a portable copy.
Private Function HasOwnFunctions(ByVal book As Object) As Boolean
    Dim functionName As Variant
    HasOwnFunctions = book.HasVBProject
    If book.Names.Count = 0 Then Exit Function
    For Each functionName In XlfFunctionNames()
        If IsLambda(book, functionName) Then HasOwnFunctions = True
    Next functionName
End Function

Private Function IsLambda(ByVal book As Object, ByVal functionName As String) As Boolean
    On Error GoTo Undefined
    IsLambda = (InStr(book.Names(functionName).RefersTo, "LAMBDA(") > 0)
    Exit Function
Undefined:
    IsLambda = False
End Function

' Enters each formula again. Calculation is held, so that dependent cells are worked out only once.
Private Sub EnterAll(ByVal pending As Collection, ByRef repairs As XlfRepairs)
    Dim cell As Object
    Dim oldCalculation As Long
    Dim oldEvents As Boolean
    Dim oldFilling As Boolean
    oldCalculation = Application.Calculation
    oldEvents = Application.EnableEvents
    oldFilling = Application.AutoCorrect.AutoFillFormulasInLists
    Application.Calculation = xlCalculationManual
    ' Otherwise a formula entered in a table may be copied down its whole column.
    Application.AutoCorrect.AutoFillFormulasInLists = False
    Application.EnableEvents = False
    For Each cell In pending
        If Entered(cell) Then
            repairs.Formulas = repairs.Formulas + 1
        Else
            NoteRefusal repairs, cell.Worksheet.Name & "!" & cell.Address(False, False)
        End If
    Next cell
    Application.EnableEvents = oldEvents
    Application.AutoCorrect.AutoFillFormulasInLists = oldFilling
    Application.Calculation = oldCalculation
End Sub

' Enters one formula again. It returns False in place of any error, so Excel's settings are always put back.
Private Function Entered(ByVal cell As Object) As Boolean
    Dim wasText As Boolean
    On Error GoTo Failed
    ' A path that is still there is one that could not be changed: Excel would ask for the file.
    If InStr(LCase$(cell.Formula), XLF_ADDIN_NAME) > 0 Then Exit Function
    ' In a cell formatted as text, a formula that is entered becomes text.
    If cell.NumberFormat = "@" Then
        cell.NumberFormat = "General"
        wasText = True
    End If
    If cell.HasArray Then
        ' This takes at most 255 characters. Before dynamic arrays, every call in a template is one.
        cell.CurrentArray.FormulaArray = cell.FormulaArray
    ElseIf XlfHasSpills(cell) Then
        cell.Formula2 = cell.Formula2
    Else
        cell.Formula = cell.Formula
    End If
    Entered = True
Failed:
    If wasText Then FormatAsText cell
End Function

Private Sub FormatAsText(ByVal cell As Object)
    On Error Resume Next
    cell.NumberFormat = "@"
End Sub

' Whether this Excel has dynamic arrays. 2019 and earlier lack the properties that came with them.
Public Function XlfHasSpills(ByVal cell As Object) As Boolean
    Dim formulaText As Variant
    On Error GoTo Older
    formulaText = cell.Formula2
    XlfHasSpills = True
    Exit Function
Older:
    XlfHasSpills = False
End Function

Private Sub NoteRefusal(ByRef repairs As XlfRepairs, ByVal place As String)
    repairs.Refusals = repairs.Refusals + 1
    If Len(repairs.Refused) < 500 Then
        repairs.Refused = repairs.Refused & vbLf & place
    ElseIf Right$(repairs.Refused, 3) <> "..." Then
        repairs.Refused = repairs.Refused & vbLf & "..."
    End If
End Sub
