//! The flags that keep a command out of the way of the script or the job that calls it.

use anyhow::Result;

use super::{Globals, RegionArgs};
use crate::{
    runner::{Caller, Worker, best_effort},
    sys::failure::{Kind, Tip, refuse},
    sys::stdin,
};

/// `--detach`.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct DetachArgs {
    /// Return once the input has ended and is on the panel, and do the rest in the background
    ///
    /// The rest is any scrolling, and the time of --for or --stale. The background waits out any
    /// outage, and prints nothing. Under systemd, give the service KillMode=process, or the
    /// background ends when the service does.
    #[arg(long)]
    pub detach: bool,
}

impl DetachArgs {
    /// With `--detach`, this returns only in a new process.
    pub fn start(&self) -> Result<Caller> {
        let worker = if self.detach { Some(Worker::start()?) } else { None };
        Ok(Caller { worker, is_best_effort: false })
    }
}

/// `--detach` and `--best-effort`.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct JobArgs {
    #[command(flatten)]
    background: DetachArgs,

    /// Read all of stdin and exit with status 0, even if the text cannot be shown
    ///
    /// Whatever is wrong with the panel, the config or a line, lcd reports only the first cause,
    /// and the job before the pipe runs to its end. While stdin is open, lcd keeps trying a panel
    /// that fails. After that, a text that has not been shown gets one more try, which waits at most
    /// 3 s for the lock. This flag does not go with --page, --stdout, --strict or --timeout.
    #[arg(long)]
    pub best_effort: bool,
}

impl JobArgs {
    /// `--best-effort` forgives a region that this panel lacks, but not one that every panel does.
    pub fn check_region(&self, region: &RegionArgs) -> Result<()> {
        if self.best_effort && region.width == Some(0) {
            refuse!("--width 0 leaves no room for the text; give 1 or more");
        }
        Ok(())
    }

    /// Runs `command` as the flags say. `rules_out_best_effort` says that the command has a flag of
    /// its own that conflicts with `--best-effort`.
    pub fn run(
        &self,
        globals: &Globals,
        reads_stdin: bool,
        rules_out_best_effort: bool,
        command: impl FnOnce(Caller) -> Result<()>,
    ) -> Result<()> {
        if self.best_effort && globals.has_timeout() {
            refuse!("--best-effort has its own time limits; leave out --timeout");
        }
        let is_best_effort = self.best_effort;
        let outcome =
            self.background.start().and_then(|caller| command(Caller { is_best_effort, ..caller }));
        if self.best_effort {
            return best_effort::forgive(outcome, reads_stdin);
        }
        let may_advise = reads_stdin && !rules_out_best_effort && !globals.has_timeout();
        match outcome {
            Err(error) if may_advise && Kind::of(&error).may_pass() && stdin::has_writer() => {
                Err(error.context(Tip("with --best-effort, the job before the pipe would go on")))
            }
            outcome => outcome,
        }
    }
}
