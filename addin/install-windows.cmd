@echo off
rem Double-click to install QR Solve into Excel for Windows. It needs no administrator.
rem Paths stay in quotes and out of parentheses, so that any character in them is safe.
setlocal DisableDelayedExpansion
title Install QR Solve
set "PRIVATE=%LOCALAPPDATA%\QR Solve\python"
set "OWN_PYTHON=%LOCALAPPDATA%\Programs\Python\Python313\python.exe"
rem Excel cannot see what the Microsoft Store's Python writes, so that one will not do.
set "SUITS=import sys; sys.exit(sys.version_info < (3, 11) or sys.maxsize < 2**32 or 'WindowsApps' in sys.base_prefix)"

pushd "%~dp0.."
if not exist pyproject.toml goto not_unpacked
tasklist /FI "IMAGENAME eq EXCEL.EXE" /FI "USERNAME eq %USERNAME%" | find /I "EXCEL.EXE" >nul
if not errorlevel 1 goto excel_is_open

if exist "%OWN_PYTHON%" goto use_own_python
py -3 -c "%SUITS%" >nul 2>&1
if errorlevel 1 goto get_python
py -3 -m venv --clear "%PRIVATE%"
if errorlevel 1 goto failed
goto install

:get_python
echo Installing Python for your account. This takes a few minutes.
winget install --exact --id Python.Python.3.13 --source winget --scope user --silent
if not exist "%OWN_PYTHON%" goto no_python

:use_own_python
"%OWN_PYTHON%" -m venv --clear "%PRIVATE%"
if errorlevel 1 goto failed

:install
echo Installing QR Solve. This takes a few minutes, and needs the internet.
"%PRIVATE%\Scripts\python.exe" -m pip install --quiet --disable-pip-version-check .
if errorlevel 1 goto failed
"%PRIVATE%\Scripts\qrsolve.exe" install
if errorlevel 1 goto failed
"%PRIVATE%\Scripts\qrsolve.exe" doctor
if errorlevel 1 goto failed
echo Done. Open Excel, and choose the QR Solve tab.
pause
exit /b 0

:not_unpacked
echo Unpack the whole QR Solve folder first: right-click the zip file and choose Extract All.
goto stop

:excel_is_open
echo Close Excel, and double-click this file again.
goto stop

:no_python
echo Python could not be installed. Install Python 3.11 or later from python.org, and
echo double-click this file again.
goto stop

:failed
echo QR Solve was not installed. The lines above say why.

:stop
pause
exit /b 1
