COMMENT
ps_bounds.inc: keeps a weight that learns between w_min and w_max.

pysyn generated this file from mod/parts/.
ENDCOMMENT

PROCEDURE check_bounds(w (uS)) {
    if (!(w_min >= 0 || is_signed)) { refuse() printf("w_min must be at least 0 for a conductance\n") }
    if (!(w >= w_min && w <= w_max)) { refuse() printf("weight must lie between w_min and w_max\n") }
}

FUNCTION bounded(w (uS)) (uS) {
    bounded = w
    if (w < w_min) {
        bounded = w_min
    } else if (w > w_max) {
        bounded = w_max
    }
}
