//! A screen drawn for people and programs: as text, JSON, dots or SVG.

mod dots;
mod json;
mod printable;
mod svg;
mod text;

pub use self::printable::printable_text;
use crate::{screen::Screen, text::Rom};

/// A screen, and the ROM that gives its codes their look.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub screen: &'a Screen,
    pub rom: &'a Rom,
}
