use anyhow::Result;

use super::support::{Globals, Session};
use crate::screen::{Region, Screen};

const EXAMPLES: &str = "\
Examples:
  lcd init";

/// Reset the panel: blank screen, cursor off, slots free, backlight on
///
/// This is the datasheet's full initialisation. No other command needs it first.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args;

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        let size = config.size();
        Session::open(globals, config)?.transact(|mut transaction| {
            transaction.screen = Screen::blank(size);
            transaction.screen.claim(Region::whole(size), transaction.writer());
            transaction.switch_light(false);
            transaction.initialise()
        })
    }
}
