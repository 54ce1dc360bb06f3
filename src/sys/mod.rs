//! Small wrappers around the operating system, which every other layer may use.
//!
//! A command waits for events through [`wait`], which returns at a deadline, when a file is
//! readable, or when another thread or a signal wakes it. [`signals`] records SIGINT, SIGTERM and
//! SIGHUP so that the command can end between two updates of the display. Deadlines are
//! [`uptime::Uptime`] values, which can be compared between processes. [`console`] writes to stdout
//! and stderr without panicking, [`files`] reads small files within a size limit, [`replace`] writes
//! one safely, and [`accounts`] and [`procfs`] look up users and processes. [`failure`] has the
//! kinds of error, and [`rate_limit`] limits the log lines about them.

pub mod accounts;
pub mod console;
pub mod failure;
pub mod files;
pub mod procfs;
pub mod rate_limit;
pub mod replace;
pub mod signals;
pub mod stdin;
#[cfg(test)]
pub mod test_sandbox;
pub mod uptime;
pub mod wait;
