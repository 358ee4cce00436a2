; The repetitions of "abc" have lengths that are multiples of 3.
(set-logic QF_SLIA)
(set-info :status unsat)
(declare-const s String)
(assert (str.in_re s (re.* (str.to_re "abc"))))
(assert (< 6 (str.len s) 9))
(check-sat)
