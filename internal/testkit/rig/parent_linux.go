package rig

import "syscall"

// diesWithParent leaves no server behind when a test is cut short.
func diesWithParent() *syscall.SysProcAttr { return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }
