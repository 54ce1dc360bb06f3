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
        let mut session = globals.open(&globals.load_config()?)?;
        let started_at = session.started_at;
        session.transact(|transaction| {
            transaction.change(|canvas| {
                canvas.due_at = started_at;
                canvas.reset();
            });
            transaction.initialise()
        })
    }
}
