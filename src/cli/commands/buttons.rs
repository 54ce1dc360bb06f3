use std::{io, os::fd::AsFd, rc::Rc, time::Duration};

use anyhow::Result;
use nix::sys::stat::{SFlag, fstat};
use rustix::io::ioctl_fionread;

use crate::{
    cli::options::{Globals, values},
    config::Config,
    panel::{Buttons, Holding},
    runner::{Patience, Retries},
    sim::{Conditions, Touch},
    sys::failure::{Refusal, excerpt, refuse},
    sys::{console, signals, uptime::Uptime, wait},
};

const EXAMPLES: &str = "\
Examples:
  lcd buttons | lcd watch --dir /etc/lcd.d --keys --light 30s
  # Wait for one press, and keep the name of the button
  key=$(lcd buttons --count 1)
  # Act on a button in a script
  lcd buttons | while read -r key; do case $key in select) lcd backlight toggle ;; esac; done
  # Tell a short press from a long one
  lcd buttons --long 1s
  # Repeat a button's name while it is held
  lcd buttons --repeat 200ms";

/// Print a button's name each time it is pressed
///
/// lcd reads the buttons that are built into the configured board, and those listed under [buttons]
/// in the config. Contact bounce is ignored, and holding a button down counts as one press. On a
/// GPIO line with an interrupt, a spike of less than 10 ms is ignored too. The command does not
/// change the screen, and exits when stdout is closed.
///
/// Each click of a knob under [knobs] prints "NAME right" or "NAME left".
///
/// If stdout is a pipe and --count is not given, or with --timeout forever, lcd waits for a missing
/// GPIO or I2C device to appear instead of failing.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Exit after this many lines
    #[arg(long, value_name = "N", value_parser = values::count::<u64>)]
    count: Option<u64>,

    /// Print "NAME long" for a button that is held for this long
    ///
    /// That line is printed once, while the button is still down. A shorter press then prints NAME
    /// when it is released. A button that is down at the start, or while the buttons cannot be
    /// read, prints nothing until it is pressed again.
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    long: Option<Duration>,

    /// Repeat the line of a button that is held, at this interval
    ///
    /// The first repeat comes half a second after the line. With --long, it is "NAME long" that
    /// repeats. A repeat is skipped while the pipe holds unread lines, so that a slow reader stops
    /// when the finger does.
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    repeat: Option<Duration>,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        ensure_buttons(&config, &globals.simulation().unwrap_or_default())?;
        signals::catch()?;
        // A pipeline without an end may be started at boot, before the device is there.
        let is_pipe = fstat(io::stdout())
            .is_ok_and(|file| file.st_mode & SFlag::S_IFMT.bits() == SFlag::S_IFIFO.bits());
        let mut listener = None;
        if (!is_pipe || self.count.is_some()) && globals.patience() != Patience::Forever {
            listener = Some(self.take_buttons(globals, &config)?);
        }

        let mut retries = Retries::new(globals.patience().while_running());
        let mut left = self.count.unwrap_or(u64::MAX);
        while left > 0 {
            let (deadline, files) = match &listener {
                Some(buttons) => (buttons.next_deadline(), buttons.files()),
                None => (retries.retry_at.or(Some(Uptime::AT_ONCE)), Vec::new()),
            };
            if !wait::while_heard(io::stdout().as_fd(), deadline, &files)? {
                break;
            }
            signals::check()?;
            let may_repeat =
                self.repeat.is_some() && (!is_pipe || ioctl_fionread(io::stdout()) == Ok(0));
            let (lines, outcome) = match &mut listener {
                Some(buttons) => buttons.read(may_repeat),
                None => (
                    Vec::new(),
                    self.take_buttons(globals, &config).map(|taken| listener = Some(taken)),
                ),
            };
            retries.judge(outcome, "the buttons work again")?;
            listener.take_if(|buttons| buttons.has_lost_lines);
            for (line, _) in lines.iter().zip(0..left) {
                console::write(&format!("{line}\n"))?;
                left -= 1;
            }
        }
        Ok(())
    }

    fn take_buttons(&self, globals: &Globals, config: &Rc<Config>) -> Result<Buttons> {
        let repeat = self.repeat.map(|time| time.max(Duration::from_millis(1)));
        Buttons::take(globals.open_at_once(config)?.panel, Holding { long: self.long, repeat })
    }
}

fn ensure_buttons(config: &Config, simulation: &Conditions) -> Result<(), Refusal> {
    if config.buttons.is_empty() && config.knobs.is_empty() {
        refuse!("the config has no buttons; add a line such as `next = 26` under [buttons]");
    }
    for (name, touch) in &simulation.touches {
        match touch {
            Touch::Press(_) if config.button_named(name).is_none() => {
                refuse!("--sim cannot press {}; add it under [buttons]", excerpt(name))
            }
            Touch::Turn(_) if config.knob_named(name).is_none() => {
                refuse!("--sim cannot turn {}; add it under [knobs]", excerpt(name))
            }
            _ => {}
        }
    }
    Ok(())
}
