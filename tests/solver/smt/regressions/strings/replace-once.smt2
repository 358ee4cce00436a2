; str.replace removes only the first match, so the result can still hold one.
(set-logic QF_SLIA)
(set-info :status sat)
(declare-const s String)
(assert (str.contains (str.replace s "../" "") "../"))
(assert (<= (str.len s) 6))
(check-sat)
