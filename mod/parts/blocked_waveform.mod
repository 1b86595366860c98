COMMENT
USES mg_block

The weight is the peak of one event before the block, in uS. Any number of connections can share an instance.
ENDCOMMENT

USES blocked

PARAMETER {
    current_based = 0  : must be 0, since a block acts on a conductance
}

CHECK {
    REQUIRE !current_based : current_based must be 0 under a block
}
