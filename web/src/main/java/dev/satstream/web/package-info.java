/** The HTTP server that each service has: who may use it, its health routes and its Prometheus metrics. */
