; Two to four groups of digits, each with its dot, make a word of a given length.
(set-logic QF_SLIA)
(set-info :status sat)
(declare-const s String)
(define-fun digits () RegLan ((_ re.loop 1 3) (re.range "0" "9")))
(assert (str.in_re s ((_ re.loop 2 4) (re.++ digits (str.to_re ".")))))
(assert (= (str.len s) 13))
(check-sat)
