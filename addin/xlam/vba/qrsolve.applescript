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
	set shownPath to quoted form of pythonPath()
	set job to "python=" & shownPath & "; said=$(" & launcher() & buttonName & " " & bookName & " 2>&1)"
	-- If Python fails, its last line is shown. That goes as an argument, never as part of a script.
	set failure to "osascript -e 'on run words_' -e 'display alert \"QR Solve could not finish.\" message (item 1 of words_)' -e 'end run' \"Python said: $(printf %s \"$said\" | tail -n 1). To find the cause, run this in Terminal: $python {{flags}} -m addin doctor\""
	do shell script "(" & job & " || " & failure & ") >/dev/null 2>&1 &"
	return ""
end startPython

on askPython(request)
	set question to quoted form of (paragraph 1 of request)
	set topic to quoted form of (paragraph 2 of request)
	return do shell script launcher() & question & " " & topic
end askPython
