use std::{io, os::fd::AsFd};

use anyhow::Result;

use crate::{
    config::Config,
    console,
    failure::{Refusal, excerpt, refuse},
    options::{Globals, values},
    panel::{Buttons, Panel},
    signals::{self, Signalled},
    sim::Conditions,
    uptime::Uptime,
    wait,
};

const EXAMPLES: &str = "\
Examples:
  lcd buttons | lcd watch --dir /etc/lcd.d --keys --light 30s
  # Wait for an answer
  key=$(lcd buttons --count 1)";

/// Print a button's name each time that it is pressed
///
/// The buttons are the board's, and those under [buttons] in the config. A bounce is one press, and
/// so is holding a button down. It changes nothing on the panel, and ends when stdout is closed.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// End after this many presses
    #[arg(long, value_name = "N", value_parser = values::count::<u64>)]
    count: Option<u64>,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        ensure_buttons(&config, &globals.simulation().unwrap_or_default())?;
        let mut panel = globals.open(&config)?.panel;
        signals::catch()?;
        let mut buttons = Buttons::take(&mut panel)?;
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
                presses.extend(poll(&mut buttons, &mut panel, &mut is_failing)?);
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

/// An expander that has lost its power may come back, so its failure is told once and borne.
fn poll(buttons: &mut Buttons, panel: &mut Panel, is_failing: &mut bool) -> Result<Vec<String>> {
    let outcome = buttons.poll(panel);
    let was_failing = std::mem::replace(is_failing, outcome.is_err());
    match outcome {
        Err(error) if error.is::<Signalled>() => Err(error),
        Err(error) => {
            if !was_failing {
                console::tell(format_args!("{error:#}; still trying"));
            }
            Ok(Vec::new())
        }
        presses => presses,
    }
}
