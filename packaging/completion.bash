# Completion for cellweave, cellweaved and cellweavectl. All that it knows comes from --help.

# _cellweave_rows PROGRAM [COMMAND]: the indented rows of that help, up to its example.
_cellweave_rows() {
    "$@" --help 2>/dev/null | sed -n '/^Example/q; s/^  \([^ ]\)/\1/p'
}

# _cellweave_names ROWS PATTERN: the first word of each row that matches.
_cellweave_names() {
    awk -v pattern="$2" '$1 ~ pattern { print $1 }' <<<"$1"
}

# _cellweave_value ROWS OPTION: what the option takes, such as FILE; nothing for a switch.
_cellweave_value() {
    awk -v name="$2" '$1 == name && index($0, name " " $2) == 1 && $2 !~ /[a-z]/ { print $2 }' <<<"$1"
}

# _cellweave_choices ROWS OPTION: the words of a description such as "a (remark), b or c".
_cellweave_choices() {
    awk -v name="$2" '$1 == name {
        $1 = $2 = ""
        gsub(/^ +| \([^)]*\)/, "")
        if (/^([a-z-]+, )*[a-z-]+ or [a-z-]+$/ && gsub(/, | or /, " "))
            print
    }' <<<"$1"
}

# _cellweave_offer WORD COMPGEN_OPTION...
_cellweave_offer() {
    [[ $2 == -W ]] || compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen "${@:2}" -- "$1")
}

_cellweave() {
    local program=${1/#\~\//$HOME/} word=$2 rows names option='' operands=0 given i
    rows=$(_cellweave_rows "$program")
    names=$(_cellweave_names "$rows" '^[a-z]')
    for ((i = 1; i < COMP_CWORD; i++)); do
        given=${COMP_WORDS[i]}
        if [[ $given == = ]]; then
            option=${COMP_WORDS[i - 1]}
        elif [[ $option ]]; then
            option=''
        elif [[ $given == --* ]]; then
            [[ ! $(_cellweave_value "$rows" "$given") ]] || option=$given
        elif ((operands++ == 0)) && [[ ${program##*/} == cellweave ]] &&
            grep -qxFe "$given" <<<"$names"; then
            rows=$(_cellweave_rows "$program" "$given")
            names=$(_cellweave_names "$rows" '^[a-z]')
        else
            names=''
        fi
    done
    COMPREPLY=()
    if [[ $option ]]; then
        case $(_cellweave_value "$rows" "$option") in
        FILE | PATH | SCENARIO) _cellweave_offer "$word" -f ;;
        DIR | FOLDER) _cellweave_offer "$word" -d ;;
        PROBLEM)
            names=$(_cellweave_names "$(_cellweave_rows "$program" solve)" '^[a-z]')
            _cellweave_offer "$word" -W "$names"
            ;;
        *) _cellweave_offer "$word" -W "$(_cellweave_choices "$rows" "$option")" ;;
        esac
    elif [[ $word == -* ]]; then
        _cellweave_offer "$word" -W "--help $(_cellweave_names "$rows" '^--' | grep -vxe --help)"
    elif [[ $names ]] && ((operands == 0)) ||
        [[ $names && ${COMP_WORDS[1]} == solve ]]; then
        _cellweave_offer "$word" -W "$names"
    else
        _cellweave_offer "$word" -f
    fi
}

complete -F _cellweave cellweave cellweaved cellweavectl
