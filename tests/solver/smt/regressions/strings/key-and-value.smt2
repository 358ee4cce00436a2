; A line is split at its first "=" with str.indexof and str.substr.
(set-logic QF_SLIA)
(set-info :status sat)
(declare-const line String)
(define-fun split () Int (str.indexof line "=" 0))
(assert (= (str.substr line 0 split) "port"))
(assert (= (str.to_int (str.substr line (+ split 1) (str.len line))) 80))
(check-sat)
