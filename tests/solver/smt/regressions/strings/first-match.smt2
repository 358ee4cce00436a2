; str.indexof finds the first match, so none can come before it.
(set-logic QF_SLIA)
(set-info :status unsat)
(declare-const s String)
(assert (= (str.at s 1) "/"))
(assert (> (str.indexof s "/" 0) 1))
(check-sat)
