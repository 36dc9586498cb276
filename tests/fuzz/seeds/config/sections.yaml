site: s
state_dir: state
profile_dirs: [p]
http: {listen: 8000, public_read: true, hosts: [pi], cors_origins: ["http://pi:1/"]}
mqtt: {broker: localhost, username: u, password: p, tls: true, home_assistant: true, discovery_prefix: h}
modbus_server: {listen: 5021, writable: true, allow: [127.0.0.0/8, "::1"]}
history: {retention: 30d, max_size: 1GiB, file: h}
