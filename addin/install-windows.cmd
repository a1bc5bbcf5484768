@echo off
rem Double-click to install QR Solve into Excel for Windows. It needs no administrator.
rem If Windows blocks this file: right-click the zip, choose Properties, tick Unblock, and unpack again.
rem Paths stay in quotes and out of parentheses, so that any character in them is safe.
rem A crash has a negative status, which "if errorlevel 1" would take for success.
setlocal DisableDelayedExpansion
title Install QR Solve
set "OWN_PYTHON=%LOCALAPPDATA%\Programs\Python\Python313\python.exe"
set "BUILD=addin\installation\environment.py"
rem xlwings has DLLs for an x64 Python only, which Windows on ARM runs too.
rem Excel cannot see what the Microsoft Store's Python writes, so that one will not do.
set "SUITS=import sys, sysconfig; sys.exit(sys.version_info < (3, 11) or sysconfig.get_platform() != 'win-amd64' or 'WindowsApps' in sys.base_prefix)"

pushd "%~dp0.."
if not exist pyproject.toml goto not_unpacked
tasklist /FI "IMAGENAME eq EXCEL.EXE" /FI "USERNAME eq %USERNAME%" | find /I "EXCEL.EXE" >nul
if "%errorlevel%"=="0" goto excel_is_open

"%OWN_PYTHON%" -I -c "%SUITS%" >nul 2>&1
if "%errorlevel%"=="0" goto use_own_python
py -3.13 -I -c "%SUITS%" >nul 2>&1
if "%errorlevel%"=="0" goto use_python_313
py -3 -I -c "%SUITS%" >nul 2>&1
if "%errorlevel%"=="0" goto use_latest_python

echo Installing Python for your account. This takes a few minutes.
winget install --exact --id Python.Python.3.13 --architecture x64 --force --source winget --scope user --silent
"%OWN_PYTHON%" -I -c "%SUITS%" >nul 2>&1
if not "%errorlevel%"=="0" goto no_python

:use_own_python
"%OWN_PYTHON%" -I "%BUILD%"
goto report

:use_python_313
py -3.13 -I "%BUILD%"
goto report

:use_latest_python
py -3 -I "%BUILD%"

:report
if not "%errorlevel%"=="0" goto failed
echo Done. Open Excel, and choose the QR Solve tab.
pause
exit /b 0

:not_unpacked
echo Unpack the whole QR Solve folder first. Right-click the zip file, choose Properties and
echo tick Unblock. Then right-click it again and choose Extract All.
goto stop

:excel_is_open
echo Close Excel, and double-click this file again.
goto stop

:no_python
echo Python could not be installed. Install Python 3.13 with the 64-bit installer from
echo python.org, not the ARM64 one, and double-click this file again.
goto stop

:failed
echo The installation did not finish. The lines above say why.

:stop
pause
exit /b 1
