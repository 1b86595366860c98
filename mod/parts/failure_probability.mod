COMMENT
A spike fails with failure_probability. It then releases nothing, and the release state goes on as if it had not come.
ENDCOMMENT

PARAMETER {
    failure_probability = 0 <probability>  : probability that a spike releases nothing
}

USES common/random

BEFORE_RELEASE {
    fails = draw_uniform() < failure_probability
}
