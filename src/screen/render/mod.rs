//! Renders a [`Screen`], which is the content of the display, for people and for programs.
//!
//! A [`View`] pairs a screen with the table of the panel's character ROM. The files `text`, `json`,
//! `dots` and `svg` each add an output format to it as methods. [`printable_text`] is separate: it
//! returns text that reproduces part of the screen when it is printed to the panel again. Every
//! format is returned as a string, and nothing here does any input or output.

mod dots;
mod json;
mod printable;
mod svg;
mod text;

pub use self::printable::printable_text;
use crate::{screen::Screen, text::Rom};

/// A screen to render, together with the ROM table that says which character each code shows.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub screen: &'a Screen,
    pub rom: &'a Rom,
}
