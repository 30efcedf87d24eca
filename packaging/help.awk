# Turns --help into a manual page. The first help is the program's, and any others its commands'.

function end_example() {
    if (in_example)
        print ".EE\n.RE"
    in_example = 0
}

# A term is a word and the capitals that follow it.
function row(text,    term) {
    match(text, /^[^ ]+( \[?[A-Z][^ a-z]*)*( |$)/)
    term = substr(text, 1, RLENGTH)
    text = substr(text, RLENGTH + 1)
    sub(/^ +/, "", text)
    sub(/ $/, "", term)
    print ".TP\n\\fB" roff(term) "\\fR"
    if (text != "")
        print roff(text)
}

BEGIN { header() }
/^usage: / {
    end_example()
    usage = roff(substr($0, 8))
    if (helps++ == 0)
        print ".SH SYNOPSIS\n" usage "\n.SH DESCRIPTION"
    else
        print (helps == 2 ? ".SH COMMANDS\n" : "") ".SS " $3 "\n\\fB" usage "\\fR"
    after_gap = helps > 1
    next
}
/^$/ { end_example(); after_gap = 1; next }
/^Examples?:$/ { print ".PP\n" $0 "\n.RS\n.EX"; in_example = 1; next }
in_example || /^   / { sub(/^ +/, ""); print roff($0); next }
/^  / { row(substr($0, 3)); after_gap = 1; next }
{ print (after_gap ? ".PP\n" : "") roff($0); after_gap = 0 }
END { end_example() }
