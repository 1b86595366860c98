PARAMETER {
    q10 = 1 <positive>           : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)      : temperature to simulate
    temperature_ref = 35 (degC)  : temperature at which the kinetics were measured
}

ASSIGNED {
    speed  : by which the temperature multiplies every rate
}

PREPARE {
    speed = q10^((temperature - temperature_ref)/10(degC))
}
