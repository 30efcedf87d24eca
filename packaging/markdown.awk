# Turns a page of docs/ into a manual page. A table's rows become tagged paragraphs.

function row(    cells, count, i) {
    count = split(substr($0, 3, length($0) - 4), cells, / \| /)
    if (rows++ == 0) {
        for (i = 1; i <= count; i++)
            heads[i] = cells[i]
        return
    }
    print ".TP\n" roff(cells[1])
    if (heads[count] == "Meaning")
        print roff(cells[count--]) "\n.br"
    for (i = 2; i <= count; i++)
        if (cells[i] != "")
            print heads[i] ": " roff(cells[i]) "."
}

BEGIN { header() }
/^```/ { print in_code ? ".EE" : ".PP\n.EX"; in_code = !in_code; next }
in_code { print roff($0); next }
/^# / { print ".SH DESCRIPTION"; next }
/^## / { print ".SH " roff(toupper(substr($0, 4))); next }
/^### / { print ".SS " roff(substr($0, 5)); next }
/^(\|-|<!--)/ { next }
/^\| / { row(); next }
/^$/ { rows = 0; after_gap = 1; next }
/^- / { print ".IP \\(bu 2\n" roff(substr($0, 3)); after_gap = 0; next }
{ sub(/^ +/, ""); print (after_gap ? ".PP\n" : "") roff($0); after_gap = 0 }
