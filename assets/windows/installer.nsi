; The Windows installer. `.ci/windows-installer` puts it beside its files, and gives it VERSION and
; NUMBERS, which is the version as four numbers.
;
; It installs for one user, so it needs no administrator. The data folder lies elsewhere, in
; $LOCALAPPDATA\Tagwright, and nothing here touches it.

; The programs are 64-bit, and so is the installer where NSIS can make one. Debian's can.
!if /FileExists "${NSISDIR}/Stubs/lzma_solid-amd64-unicode"
    Target amd64-unicode
!else
    Unicode true
!endif
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
; A file that cannot be replaced must stop an upgrade, and not leave two versions mixed.
AllowSkipFiles off

Name "Tagwright"
OutFile "tagwright-${VERSION}-setup.exe"
InstallDir "$LOCALAPPDATA\Programs\Tagwright"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Tagwright"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" "InstallLocation"

VIProductVersion "${NUMBERS}"
VIAddVersionKey "ProductName" "Tagwright"
VIAddVersionKey "ProductVersion" "${VERSION}"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "FileDescription" "Installs Tagwright"
VIAddVersionKey "LegalCopyright" "The Tagwright authors, MIT licence"

!include "LogicLib.nsh"
!include "MUI2.nsh"
!define MUI_ICON "icon.ico"
!define MUI_UNICON "icon.ico"
!define MUI_WELCOMEPAGE_TEXT "This installs Tagwright ${VERSION} for you alone, and needs no administrator.$\r$\n$\r$\nAn earlier version is replaced. Your register, settings and drafts are kept."
!define MUI_FINISHPAGE_RUN "$INSTDIR\tagwright.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the programs. Your register, settings and drafts stay in $LOCALAPPDATA\Tagwright."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; A program that is running cannot be opened for writing. It may be writing a tag, so it is left to
; the clerk to close. Without a clerk, the exit status is 2.
!macro WaitUntilClosed PROGRAM
    ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${PROGRAM}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Tagwright is running. Close it, and try again." /SD IDCANCEL IDCANCEL`
            Abort "Tagwright is running. Nothing was changed."
        ${EndIf}
    ${Loop}
!macroend

Section "Install"
    !insertmacro WaitUntilClosed "tagwright.exe"
    !insertmacro WaitUntilClosed "tagwright-cli.exe"
    SetOutPath "$INSTDIR"
    File "tagwright.exe"
    File "tagwright-cli.exe"
    File "LICENSE.txt"
    File "third-party-licences.txt"
    WriteUninstaller "$INSTDIR\uninstall.exe"

    ; The shortcut starts in this folder, and a clerk's files do not belong among the programs.
    SetOutPath "$DOCUMENTS"
    CreateShortcut "$SMPROGRAMS\Tagwright.lnk" "$INSTDIR\tagwright.exe"

    WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "Tagwright"
    WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\tagwright.exe"
    WriteRegStr HKCU "${UNINSTALL_KEY}" "Publisher" "The Tagwright authors"
    WriteRegStr HKCU "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${UNINSTALL_KEY}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
SectionEnd

; Each file by its name, so that whatever else was put in the folder stays.
Section "Uninstall"
    !insertmacro WaitUntilClosed "tagwright.exe"
    !insertmacro WaitUntilClosed "tagwright-cli.exe"
    Delete "$SMPROGRAMS\Tagwright.lnk"
    Delete "$INSTDIR\tagwright.exe"
    Delete "$INSTDIR\tagwright-cli.exe"
    Delete "$INSTDIR\LICENSE.txt"
    Delete "$INSTDIR\third-party-licences.txt"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    DeleteRegKey HKCU "${UNINSTALL_KEY}"
SectionEnd
