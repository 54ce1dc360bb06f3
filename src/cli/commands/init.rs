use anyhow::Result;

use crate::cli::options::Globals;

const EXAMPLES: &str = "\
Examples:
  lcd init";

/// Reset the panel
///
/// This runs the full initialisation sequence from the datasheet. It clears the screen, hides the
/// cursor, releases all custom characters and switches the backlight on. You do not need to run it
/// before other commands.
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
