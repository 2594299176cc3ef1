#!/bin/sh
# Times whole runs of `polyplate ctpl` and `polyplate blogc` beside the originals, with hyperfine.
# The argument is the binary; by default it is the one that `cargo build --release` makes.
set -eu
bench=$(cd "$(dirname "$0")" && pwd)
polyplate=$(realpath "${1:-$bench/../target/release/polyplate}")
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"

echo 'Hello, {name}!' > line.ctpl
echo 'name = "world"; numbers = [1, 2, 3, 4, 5];' > data.env
yes '<p>Hello, {name}! {for n in numbers}{if n > 2}<b>{n * 2}</b>{else}{n}{end} {end}and some more text.</p>' |
    head -n 10000 > large.ctpl

cat > page.tmpl <<'END'
<html><body>{% block entry %}<h1>{{ TITLE }}</h1><time>{{ DATE_FORMATTED }}</time>{{ CONTENT }}{% endblock %}
{% block listing %}<h2>{{ TITLE }}</h2>{% foreach TAGS %}<i>{{ FOREACH_ITEM }}</i>{% endforeach %}{{ EXCERPT }}
{% endblock %}</body></html>
END
for number in $(seq 1000); do
    cat > "$number.txt" <<END
TITLE: Post $number
DATE: 2020-01-02 03:04:05
TAGS: one two three
---
Some *emphasis*, some \`code\` and [a link](https://example.org/$number), in a paragraph of the usual length.

- an item
- another **item**
END
done

# compare TITLE RUNS_A_TURN COMMAND...
compare() {
    title=$1 runs=$2
    shift 2
    "$@" > theirs
    "$polyplate" "$@" | cmp - theirs
    # Taking turns, so that both meet the same conditions.
    for _ in $(seq 10); do
        hyperfine --shell none --style none --warmup 1 --runs "$runs" --export-csv turn.csv \
            -n theirs "$*" -n ours "$polyplate $*" 2> /dev/null
        cat turn.csv
    done > times.csv
    awk -F, -v title="$title" '!($1 in best) || $7 * 1000 < best[$1] { best[$1] = $7 * 1000 }
        END { printf "| %s | %.2f ms | %.2f ms | %.2f |\n", title, best["theirs"], best["ours"], best["ours"] / best["theirs"] }' times.csv
}

echo '| run | original | polyplate | ratio |'
echo '| --- | --- | --- | --- |'
compare 'ctpl, one line' 100 ctpl -e data.env line.ctpl
compare 'ctpl, 1 MB' 2 ctpl -e data.env large.ctpl
compare 'blogc, one post' 100 blogc -D DATE_FORMAT=%F -t page.tmpl 1.txt
compare 'blogc, a listing of 1,000' 5 blogc -l -t page.tmpl $(seq -f %g.txt 1000)
