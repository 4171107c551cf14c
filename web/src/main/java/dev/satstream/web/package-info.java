/** What every service's HTTP server shares: who may call it, health routes and Prometheus metrics. */
@NullMarked
package dev.satstream.web;

import org.jspecify.annotations.NullMarked;
