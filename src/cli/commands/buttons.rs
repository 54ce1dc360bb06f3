use std::{io, mem, os::fd::AsFd, rc::Rc};

use anyhow::Result;
use nix::sys::stat::{SFlag, fstat};

use crate::{
    cli::options::{Globals, values},
    config::Config,
    panel::{Buttons, Panel},
    runner::{RETRY, Session},
    sim::Conditions,
    sys::failure::{Kind, Refusal, excerpt, refuse},
    sys::{console, signals, uptime::Uptime, wait},
};

const EXAMPLES: &str = "\
Examples:
  lcd buttons | lcd watch --dir /etc/lcd.d --keys --light 30s
  # Wait for one press, and keep the name of the button
  key=$(lcd buttons --count 1)";

/// Print a button's name each time it is pressed
///
/// lcd reads the buttons that are built into the configured board, and those listed under [buttons]
/// in the config. Contact bounce is ignored, and holding a button down counts as one press. The
/// command does not change the screen, and exits when stdout is closed.
///
/// If stdout is a pipe and --count is not given, lcd waits for a missing GPIO or I2C device to
/// appear instead of failing.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Exit after this many presses
    #[arg(long, value_name = "N", value_parser = values::count::<u64>)]
    count: Option<u64>,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        ensure_buttons(&config, &globals.simulation().unwrap_or_default())?;
        signals::catch()?;
        let Some((mut panel, mut buttons)) = self.take_buttons(globals, &config)? else {
            return Ok(());
        };
        for hint in &panel.hints {
            console::hint(hint);
        }

        let mut printed = 0;
        let mut is_failing = false;
        while self.count != Some(printed) {
            if !wait::while_heard(io::stdout().as_fd(), buttons.next_poll, &buttons.files())? {
                break;
            }
            signals::check()?;
            let mut presses = buttons.take_edges()?;
            if buttons.next_poll.is_some_and(|due| due <= Uptime::now()) {
                presses.extend(
                    tolerate(buttons.poll(&mut panel), &mut is_failing)?.unwrap_or_default(),
                );
            }
            for name in presses {
                console::write(&format!("{name}\n"))?;
                printed += 1;
                if self.count == Some(printed) {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Opens the panel and claims its buttons.
    ///
    /// If stdout is a pipe and there is no `--count`, this retries until the device appears,
    /// because such a pipeline may be started at boot. Returns `None` if the reader of stdout goes
    /// away during that wait.
    fn take_buttons(
        &self,
        globals: &Globals,
        config: &Rc<Config>,
    ) -> Result<Option<(Panel, Buttons)>> {
        let is_pipe = fstat(io::stdout())
            .is_ok_and(|file| file.st_mode & SFlag::S_IFMT.bits() == SFlag::S_IFIFO.bits());
        let mut is_failing = false;
        loop {
            let outcome = globals.open(config).and_then(|Session { mut panel, .. }| {
                let buttons = Buttons::take(&mut panel)?;
                Ok((panel, buttons))
            });
            if !is_pipe || self.count.is_some() {
                return outcome.map(Some);
            }
            if let Some(taken) = tolerate(outcome, &mut is_failing)? {
                return Ok(Some(taken));
            }
            if !wait::while_heard(io::stdout().as_fd(), Some(Uptime::now() + RETRY), &[])? {
                return Ok(None);
            }
            signals::check()?;
        }
    }
}

fn ensure_buttons(config: &Config, simulation: &Conditions) -> Result<(), Refusal> {
    if config.buttons.is_empty() {
        refuse!("the config has no buttons; add a line such as `next = 26` under [buttons]");
    }
    for name in &simulation.presses {
        if config.button_named(name).is_none() {
            refuse!("--sim cannot press {}; add it under [buttons]", excerpt(name));
        }
    }
    Ok(())
}

/// Turns a device error into `Ok(None)`, because the device may come back. Signals and usage errors
/// are still returned. `is_failing` remembers whether the previous call saw an error, so that only
/// the first of consecutive errors is reported.
fn tolerate<T>(outcome: Result<T>, is_failing: &mut bool) -> Result<Option<T>> {
    let was_failing = mem::replace(is_failing, outcome.is_err());
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(error) if !Kind::of(&error).may_pass() => Err(error),
        Err(error) => {
            if !was_failing {
                console::report(format_args!("{error:#}; still trying"));
            }
            Ok(None)
        }
    }
}
