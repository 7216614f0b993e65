' What the buttons do, and what happens when a workbook opens.
Option Explicit

Private mOpened As Collection
' Whether the user has been told that Python does not run, since it last did.
Private mToldOfFault As Boolean

Public Sub XlfOnNew(control As IRibbonControl)
    Dim book As Object
    On Error GoTo Failed
    XlfAllowStart
    ' Add makes an unsaved copy, so the user's work is never in the add-in's folder.
    Set book = Application.Workbooks.Add(XlfPython("xlfuncs.hosts.excel.actions", "write_template", Array(control.Tag, XlfHomeFolder())))
    RepairQuietly book
    Exit Sub
Failed:
    SayFault Err.Description
End Sub

Public Sub XlfOnExplain(control As IRibbonControl)
    On Error GoTo Failed
    XlfAllowStart
    If Application.ActiveCell Is Nothing Then
        XlfSay "Select a cell that holds an xlfuncs formula first."
    Else
        XlfSay XlfExplanation(Application.ActiveCell)
    End If
    Exit Sub
Failed:
    SayFault Err.Description
End Sub

Public Sub XlfOnRepair(control As IRibbonControl)
    Dim repairs As XlfRepairs
    Dim report As String
    On Error GoTo Failed
    XlfAllowStart
    If Application.ActiveWorkbook Is Nothing Then
        XlfSay "Open the workbook that needs repair first. If it is in Protected View, choose Enable Editing."
        Exit Sub
    End If
    ' Entering formulas again is no use while Python is down, and this reports why it is.
    report = "xlfuncs " & XlfPython("xlfuncs.udfs", "QUEUE_VERSION", Array()) & " is running."
    repairs = XlfRepairBook(Application.ActiveWorkbook, True)
    If repairs.PythonFault <> "" Then Err.Raise 1000, "xlfuncs", repairs.PythonFault
    report = report & vbLf & "Links pointed at this computer's add-in: " & repairs.Links
    report = report & vbLf & "Formulas entered again: " & repairs.Formulas
    If repairs.Refused <> "" Then report = report & vbLf & vbLf & RefusalsInWords(repairs)
    XlfSay report
    Exit Sub
Failed:
    SayFault Err.Description
End Sub

Public Sub XlfOnHelp(control As IRibbonControl)
    If Not XlfShowFile(XlfHelpFile()) Then SayFault "The help page cannot be opened: " & XlfHelpFile()
End Sub

' Books a repair for when Excel is idle: a workbook that is leaving Protected View cannot be changed yet.
Public Sub XlfBookOpened(ByVal book As Object)
    If book.IsAddin Then Exit Sub
    If mOpened Is Nothing Then Set mOpened = New Collection
    mOpened.Add book
    Application.OnTime Now, "'" & ThisWorkbook.Name & "'!XlfRepairOpened"
End Sub

Public Sub XlfRepairOpened()
    Dim books As Collection
    Dim book As Object
    If mOpened Is Nothing Then Exit Sub
    Set books = mOpened
    Set mOpened = Nothing
    For Each book In books
        RepairQuietly book
    Next book
End Sub

' The repair that nobody asked for. It does not leave the workbook wanting to be saved, and speaks
' only of what it could not mend, or to say, once, that Python does not run.
Private Sub RepairQuietly(ByVal book As Object)
    Dim repairs As XlfRepairs
    Dim wasSaved As Boolean
    On Error GoTo Failed
    wasSaved = book.Saved
    repairs = XlfRepairBook(book, False)
    If wasSaved Then book.Saved = True
    If repairs.PythonFault <> "" And Not mToldOfFault Then
        mToldOfFault = True
        SayFault book.Name & " uses xlfuncs, which cannot calculate now. The workbook was left as it is: it shows its stored answers, and a cell that is calculated again will show #NAME?." & vbLf & vbLf & repairs.PythonFault
    ElseIf repairs.Links + repairs.Formulas > 0 Then
        mToldOfFault = False
    End If
    If repairs.Refused <> "" Then XlfSay book.Name & " uses xlfuncs, and was not fully reconnected." & vbLf & vbLf & RefusalsInWords(repairs)
Failed:
End Sub

Private Function RefusalsInWords(ByRef repairs As XlfRepairs) As String
    RefusalsInWords = repairs.Refusals & " could not be changed. Unprotect the sheet and press Repair. Or select the cell and press F2, then Ctrl+Shift+Enter if its formula is shown in braces, or else Enter:" & repairs.Refused
End Function

Private Sub SayFault(ByVal reason As String)
    XlfSay reason & vbLf & vbLf & "To find the cause, run xlfuncs doctor, or double-click doctor.cmd in the install folder of the xlfuncs download."
End Sub
