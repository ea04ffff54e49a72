#!/usr/bin/env bash
# Holds the exported API against that of every release, which tools/api stores so that a shallow clone serves.
#   api.sh check            fails if a program written against a release might no longer compile
#   api.sh store REVISION   adds that revision to the releases
set -euo pipefail
cd "$(dirname "$0")/.."

stored=$PWD/tools/api
apidiff=$(go tool -modfile=tools/go.mod -n apidiff)
module=$(go list -m)

public_packages() {
  go list -f '{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}' ./... | grep -v '/internal/' | sed "s|^$module/||"
}

# aliases prints, for each alias in a package of one of this module's types: its name, that type's package and its name.
# Of such a type apidiff compares only the path, which users never see if it is internal, and not the fields and methods,
# which they do. So what lies behind an alias is compared on its own.
aliases() {
  go doc -all "./$1" | sed -nE 's/^(type |\t)([A-Z]\w*) += (\w+)\.(\w+)$/\2 \3 \4/p' | while read -r alias package name; do
    go list -f '{{range .Imports}}{{println .}}{{end}}' "./$1" | sed -nE "s|^$module/(.*/)?$package\$|$alias & $name|p"
  done
}

store() {
  local commit
  commit=$(git rev-parse --short=7 "$1^{commit}")
  source=$(mktemp -d)
  trap 'rm -rf "$source"' EXIT
  git archive "$commit" | tar -x -C "$source"
  cd "$source"
  mkdir exports
  for package in $(public_packages); do
    "$apidiff" -w "exports/${package//\//-}.export" "$module/$package"
    echo "$package" >>exports/index
    aliases "$package" | while read -r alias target name; do
      "$apidiff" -w "exports/${package//\//-}.$alias.export" "$target"
      echo "$package $alias $name" >>exports/index
    done
  done
  # An export names its source files. Blanks of the same length hide this machine's folders, and keep the offsets.
  for folder in "$source" $(go env GOROOT GOMODCACHE); do
    LC_ALL=C sed -i "s|$folder|${folder//?/_}|g" exports/*.export
  done
  rm -rf "${stored:?}/$commit"
  mv exports "$stored/$commit"
}

# breaks prints the incompatible changes to one entry of a release's index: a package, or an alias in it with its type's name.
breaks() {
  local release=$1 package=$2 alias=$3 name=$4 target
  if [ -z "$alias" ]; then
    # An alias whose internal type has only moved has an entry of its own.
    "$apidiff" -incompatible "$release/${package//\//-}.export" "$module/$package" |
      sed -E "\#^- \w+: changed from $module/internal/[a-z0-9/]+\.(\w+) to $module/internal/[a-z0-9/]+\.\1\$#d"
    return
  fi
  target=$(aliases "$package" | awk -v alias="$alias" '$1 == alias { print $2 }')
  "$apidiff" -incompatible -allow-internal "$release/${package//\//-}.$alias.export" "${target:-$module/$package}" |
    sed -nE "/^- (\(\*)?$name[.:)]/p"
}

check() {
  local release found status=0
  for release in "$stored"/*; do
    while read -r package alias name; do
      found=$(breaks "$release" "$package" "$alias" "$name") || found="- cannot be compared"
      if [ -n "$found" ]; then
        printf '%s breaks the API of release %s:\n%s\n' "$package${alias:+.$alias}" "${release##*/}" "$found" >&2
        status=1
      fi
    done <"$release/index" || status=1
  done
  return "$status"
}

case "${1:-} $#" in
"check 1") check ;;
"store 2") store "$2" ;;
*)
  echo "usage: api.sh check | api.sh store REVISION" >&2
  exit 2
  ;;
esac
