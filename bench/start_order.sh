#!/bin/sh
# Writes cli/start.ld, which has the linker put the code that one page of a blog runs in one place.
# It needs valgrind, and Linux with glibc.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$root/target}" LC_ALL=C
cargo rustc --manifest-path "$root/cli/Cargo.toml" --release --bin polyplate -- -C strip=none
polyplate=$(realpath "$CARGO_TARGET_DIR/release/polyplate")
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"

cat > page.tmpl <<'END'
<title>{% block entry %}{% ifdef TITLE %}{{ TITLE_40 }}{% else %}{{ SITE }}{% endif %}{% endblock %}</title>
{%- block listing %}{% if SITE != "" %}{{ EXCERPT }}{% endif %}{% endblock %}
{% block entry %}{{ DATE_FORMATTED }}{% foreach TAGS %} {{ FOREACH_ITEM }}{% endforeach %}{{ CONTENT }}{% endblock %}
END
cat > post.txt <<'END'
TITLE: A post
DATE: 2020-01-02 03:04:05
TAGS: one two
---
# A heading

Some *emphasis*, some `code` & [a link](https://example.org/).

- an **item**

> A quotation
END
valgrind --quiet --tool=callgrind --demangle=no --compress-strings=no --callgrind-out-file=calls \
    "$polyplate" blogc -D SITE=Blog -D DATE_FORMAT=%F -t page.tmpl post.txt > /dev/null
sed -n "s/^fn=\([^']*\).*/\1/p" calls | sort -u > functions

{
    echo '/* Written by bench/start_order.sh. A name that no longer matches only costs a little time. */'
    echo 'SECTIONS { .text.start : {'
    echo '*crt*.o(.text) *(.text.main) *libgcc_eh.a:*(.text) *libpsm*:*(.text*)'
    # Without the hashes, which change with every version.
    sed -E '/^_[ZR]/!d; s/\.[0-9]+$//; s/17h[0-9a-f]{16}E.*/17h/; /^_R/s/Cs[0-9a-zA-Z]+_/Cs*_/g; s/.*/*(.text*.&*)/' functions |
        sort -u
    nm --print-file-name --quiet --defined-only "$(cc -print-file-name=libc.a)" |
        awk -F '[: ]' 'NR == FNR { runs[$0]; next } $NF in runs { print "*libc.a:" $2 "(.text .text.*)" }' functions - |
        sort -u
    echo '} } INSERT BEFORE .text;'
} > "$root/cli/start.ld"
