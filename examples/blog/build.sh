#!/bin/sh
# Builds the site: sh build.sh TEMPLATE FOLDER
set -eu
template=$1 folder=$2

page() {
    polyplate blogc -D SITE='Leaf & Kettle' -D DATE_FORMAT='%d %B %Y' -t "$template" "$@"
}

for post in posts/*.txt; do
    page -o "$folder/$(basename "$post" .txt).html" "$post"
done
page -o "$folder/index.html" -l posts/*.txt
