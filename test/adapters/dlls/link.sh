#!/usr/bin/env bash
# Makes the DLLs in this folder with a real linker. They hold a resource and no code.
# Needs Debian's binutils-mingw-w64-i686, binutils-mingw-w64-x86-64, osslsigncode and openssl.
set -euo pipefail
out=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

printf '<VSTParametersStructure><Param id="0" name="Depth"/><Param id="1" name="Rate"/></VSTParametersStructure>\0\0' >chorus.vstxml
echo '1 VSTXML "chorus.vstxml"' >chorus.rc
echo '1 RCDATA { "other" }' >other.rc
printf '.section .debug_info,"dr"\n.long 1, 2, 3\n' >debug.s

link() { # architecture, resource script, output, further arguments
  "$1-w64-mingw32-windres" --preprocessor=cat "$2" resource.o
  "$1-w64-mingw32-ld" --dll --no-insert-timestamp -e 0 resource.o -o "$out/$3" "${@:4}"
}
link i686 chorus.rc chorus32.dll -s
link x86_64 chorus.rc chorus64.dll -s
link x86_64 other.rc no-resource.dll -s
x86_64-w64-mingw32-as debug.s -o debug.o
link x86_64 chorus.rc chorus-debug.dll debug.o

openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key.pem -out cert.pem 2>/dev/null
osslsigncode sign -certs cert.pem -key key.pem -in "$out/chorus64.dll" -out signed.dll >/dev/null
mv signed.dll "$out/chorus-signed.dll"
chmod 644 "$out"/*.dll
