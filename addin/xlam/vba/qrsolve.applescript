-- Starts Python for QR Solve's buttons, which Excel's sandbox cannot do itself.
-- The interpreter is fixed here, as code points so that this file stays ASCII.

on pythonPath()
	return quoted form of (string id {{{code_points}}})
end pythonPath

on launcher()
	return pythonPath() & " {{flags}} -X utf8 -m addin.launch.mac "
end launcher

on startPython(request)
	set buttonName to quoted form of (paragraph 1 of request)
	set bookName to quoted form of (paragraph 2 of request)
	do shell script "test -x " & pythonPath()
	set alertScript to "display alert \"QR Solve could not finish.\" message \"Run qrsolve doctor in Terminal.\""
	set fallback to "osascript -e " & quoted form of alertScript
	do shell script "(" & launcher() & buttonName & " " & bookName & " || " & fallback & ") >/dev/null 2>&1 &"
	return ""
end startPython

on templatePath(templateKind)
	return do shell script launcher() & "template " & quoted form of templateKind
end templatePath
