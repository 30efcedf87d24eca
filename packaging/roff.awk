# What help.awk and markdown.awk share.

# Text as roff prints it: `code` in bold, and a link as its words.
function roff(text,    out, link) {
    gsub(/\\/, "\\e", text)
    while (match(text, /\[[^][]*\]\([^)]*\)/)) {
        link = substr(text, RSTART + 1, RLENGTH - 2)
        text = substr(text, 1, RSTART - 1) cite(link) substr(text, RSTART + RLENGTH)
    }
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    for (out = ""; match(text, /`[^`]*`/); text = substr(text, RSTART + RLENGTH))
        out = out substr(text, 1, RSTART - 1) "\\fB" substr(text, RSTART + 1, RLENGTH - 2) "\\fR"
    return (out text ~ /^\./ ? "\\&" : "") out text
}

# "words](page.md#part" becomes "words (page.md)".
function cite(link,    parts) {
    split(link, parts, /\]\(|#/)
    return parts[1] (parts[2] == "" ? "" : " (" parts[2] ")")
}

function header() {
    printf ".TH %s %s \"\" \"Cellweave %s\" \"Cellweave\"\n", toupper(name), section, version
    printf ".nr HY 0\n.nh\n.ad l\n.SH NAME\n%s \\- %s\n", name, summary
}
