http: {token_file: credential:t, tls: {certificate: c, key: k}}
history: {retention: 1,5d}
# °C
	
site: !!str a
site: b
