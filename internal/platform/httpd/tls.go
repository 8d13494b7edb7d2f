package httpd

import (
	"bytes"
	"crypto/tls"
	"encoding/pem"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"sync"
	"time"
)

// rereadEvery is how soon a renewed certificate is shown.
const rereadEvery = 10 * time.Second

// LoadTLS returns the TLS of a server, from PEM files that are read again as they are renewed.
func LoadTLS(certFile, keyFile string, logger *slog.Logger) (*tls.Config, error) {
	shown, err := tls.LoadX509KeyPair(certFile, keyFile)
	if err != nil {
		return nil, fmt.Errorf("the TLS certificate %s with the key %s: %w", certFile, keyFile, err)
	}
	var mu sync.Mutex
	read := time.Now()
	return &tls.Config{MinVersion: tls.VersionTLS12, GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) {
		mu.Lock()
		defer mu.Unlock()
		if time.Since(read) >= rereadEvery {
			read = time.Now()
			if renewed, err := tls.LoadX509KeyPair(certFile, keyFile); err == nil {
				shown = renewed
			} else {
				logger.Error("the TLS certificate stays as it was", "error", err)
			}
		}
		return new(shown), nil
	}}, nil
}

// Secure returns a listener for HTTPS and its URL, or for plain HTTP if config is nil.
func Secure(listener net.Listener, config *tls.Config) (net.Listener, string) {
	if config == nil {
		return listener, "http://" + listener.Addr().String()
	}
	config = config.Clone()
	config.NextProtos = []string{"h2", "http/1.1"}
	return tls.NewListener(listener, config), "https://" + listener.Addr().String()
}

// Pinned returns the TLS of a client that takes the certificate in a PEM file and no other, under any name.
func Pinned(certFile string) (*tls.Config, error) {
	text, err := os.ReadFile(certFile)
	if err != nil {
		return nil, err
	}
	return &tls.Config{InsecureSkipVerify: true, VerifyConnection: func(state tls.ConnectionState) error {
		for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
			if bytes.Equal(block.Bytes, state.PeerCertificates[0].Raw) {
				return nil
			}
		}
		return errors.New("the server shows another certificate than " + certFile)
	}}, nil
}
