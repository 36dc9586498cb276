extends: volcano-ec
points: {setpoint: {max: 30}}
