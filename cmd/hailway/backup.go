package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"

	"github.com/hailway/hailway/internal/platform/auth"
	"github.com/hailway/hailway/internal/platform/backup"
	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/httpd"
	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/pkg/events"
)

// urlFile, in the data folder, says where the server that last used it listens. With TLS, a
// second line names its certificate.
const urlFile = "url"

func writeURLFile(dir, url, certFile string) (err error) {
	if certFile != "" {
		if certFile, err = filepath.Abs(certFile); err != nil {
			return err
		}
		url += "\n" + certFile
	}
	return os.WriteFile(filepath.Join(dir, urlFile), []byte(url), 0o600)
}

type backupFlags struct {
	nats      natsFlags
	dir, file string
	keyFile   string
}

func backupCommand() *cobra.Command {
	var f backupFlags
	cmd := &cobra.Command{
		Use:   "backup",
		Short: "Copy all that a server has stored into one file, also while it runs",
		Long:  "Copy all that a server has stored into one file, also while it runs.\nThe file holds the signing key, so keep it as secret as that.",
		Example: `  hailway backup --data ./data --out monday.backup
  hailway backup --nats nats://nats-0:4222 --out monday.backup`,
		Args: cobra.NoArgs,
		RunE: action(func() error { return f.check("out") }, f.backUp),
	}
	f.nats.add(cmd.Flags())
	cmd.Flags().StringVar(&f.dir, "data", "", "the server's data folder")
	cmd.Flags().StringVar(&f.keyFile, "key-file", "", "the signing key, if it is not in --data")
	cmd.Flags().StringVar(&f.file, "out", "", "the file to write")
	return cmd
}

func (f *backupFlags) check(fileFlag string) error {
	return cmp.Or(need("data", f.dir+f.nats.url), need(fileFlag, f.file))
}

func (f *backupFlags) backUp(cmd *cobra.Command, _ []string) error {
	var files []backup.File
	if f.dir != "" || f.keyFile != "" {
		key, err := os.ReadFile(keyFlags{f.dir, f.keyFile}.path())
		if err != nil {
			return fmt.Errorf("--data is not the data folder of a server, or that has another --key-file: %w", err)
		}
		files = append(files, backup.File{Name: auth.KeyFile, Data: key})
	}
	draft, err := os.CreateTemp(filepath.Dir(f.file), filepath.Base(f.file)+".*") // readable by its owner alone
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	defer draft.Close()
	if err := backup.WriteFiles(draft, files); err != nil {
		return err
	}
	if err := f.copyLogs(cmd.Context(), draft, newLogger(cmd)); err != nil {
		return err
	}
	if _, err := checkBackup(draft); err != nil {
		return err
	}
	if err := errors.Join(draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), f.file)
}

func (f *backupFlags) copyLogs(ctx context.Context, w io.Writer, logger *slog.Logger) error {
	write := func(conn *nats.Conn) error { return backup.WriteLogs(ctx, w, conn) }
	if f.nats.url != "" {
		return f.onCluster(logger, write)
	}
	unlock, err := stack.Lock(f.dir)
	if _, running := errors.AsType[*stack.InUseError](err); running {
		return f.download(ctx, w)
	} else if err != nil {
		return err
	}
	defer unlock()
	return onFolder(stack.LogsDir(f.dir), logger, write)
}

func (f *backupFlags) onCluster(logger *slog.Logger, do func(*nats.Conn) error) error {
	conn, err := bus.Connect(f.nats.url, "backup", logger, f.nats.options()...)
	if err != nil {
		return err
	}
	defer conn.Close()
	return do(conn)
}

func onFolder(dir string, logger *slog.Logger, do func(*nats.Conn) error) error {
	server, err := bus.StartServer(bus.ServerConfig{Dir: dir, Logger: logger})
	if err != nil {
		return err
	}
	defer server.Close()
	conn, err := server.Connect("backup")
	if err != nil {
		return err
	}
	return do(conn)
}

// download asks the server that has the data folder for its logs.
func (f *backupFlags) download(ctx context.Context, w io.Writer) error {
	text, err := os.ReadFile(filepath.Join(f.dir, urlFile))
	if err != nil {
		return fmt.Errorf("the server is still starting: %w", err)
	}
	transport := &http.Transport{} // past any proxy
	url, certFile, secure := strings.Cut(string(text), "\n")
	if secure {
		if transport.TLSClientConfig, err = httpd.Pinned(certFile); err != nil {
			return err
		}
	}
	key, err := keyFlags{f.dir, f.keyFile}.open()
	if err != nil {
		return err
	}
	token, err := key.Sign(events.Caller{Role: events.Admin, ID: "backup"}, time.Minute)
	if err != nil {
		return err
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, url+"/v1/backup", nil)
	if err != nil {
		return err
	}
	req.Header.Set("Authorization", "Bearer "+token)
	resp, err := (&http.Client{Transport: transport}).Do(req)
	if err != nil {
		return fmt.Errorf("the running server cannot be asked; fetch /v1/backup with an admin's token instead: %w", err)
	}
	defer resp.Body.Close()
	if resp.StatusCode != http.StatusOK {
		return fmt.Errorf("the running server answers %s", resp.Status)
	}
	_, err = io.Copy(w, resp.Body)
	return err
}

// checkBackup reads a file from its start, and leaves it there again.
func checkBackup(file *os.File) ([]backup.File, error) {
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	files, err := backup.Check(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name(), err)
	}
	_, err = file.Seek(0, io.SeekStart)
	return files, err
}

func restoreCommand() *cobra.Command {
	var f backupFlags
	cmd := &cobra.Command{
		Use:     "restore",
		Short:   "Fill a new data folder, or a new cluster, from a backup",
		Example: "  hailway restore --data ./data --from monday.backup",
		Args:    cobra.NoArgs,
		RunE:    action(func() error { return f.check("from") }, f.restore),
	}
	f.nats.add(cmd.Flags())
	cmd.Flags().StringVar(&f.dir, "data", "", "the data folder, which must hold no logs")
	cmd.Flags().StringVar(&f.file, "from", "", "the backup")
	return cmd
}

func (f *backupFlags) restore(cmd *cobra.Command, _ []string) error {
	file, err := os.Open(f.file)
	if err != nil {
		return err
	}
	defer file.Close()
	files, err := checkBackup(file)
	if err != nil {
		return err
	}
	restore := func(conn *nats.Conn) error { return backup.Restore(cmd.Context(), file, conn) }
	if f.nats.url != "" {
		err = f.onCluster(newLogger(cmd), restore)
	} else {
		err = f.intoFolder(newLogger(cmd), restore)
	}
	for _, saved := range files {
		if err == nil && f.dir != "" && saved.Name == auth.KeyFile {
			err = errors.Join(os.MkdirAll(f.dir, 0o700), os.WriteFile(filepath.Join(f.dir, saved.Name), saved.Data, 0o600))
		}
	}
	return err
}

// intoFolder gives the data folder its logs whole or not at all.
func (f *backupFlags) intoFolder(logger *slog.Logger, restore func(*nats.Conn) error) error {
	unlock, err := stack.Lock(f.dir)
	if err != nil {
		return err
	}
	defer unlock()
	if _, err := os.Stat(stack.LogsDir(f.dir)); !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s holds logs already; restore into a new folder", f.dir)
	}
	draft, err := os.MkdirTemp(f.dir, "restoring-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(draft)
	if err := onFolder(draft, logger, restore); err != nil {
		return err
	}
	return os.Rename(draft, stack.LogsDir(f.dir))
}
