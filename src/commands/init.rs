use anyhow::Result;

use crate::options::Globals;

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
        globals.open(&globals.load_config()?)?.transact(|mut transaction| {
            transaction.change(|canvas| {
                canvas.reset();
                Ok(())
            })?;
            transaction.initialise()
        })
    }
}
