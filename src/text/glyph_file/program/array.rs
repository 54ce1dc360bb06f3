//! Converts one array in source code to glyphs, and records the evidence for whether it really
//! holds glyphs and not other data, such as pin numbers. `choice.rs` weighs that evidence.

use std::collections::BTreeSet;

use super::{Program, values::List};
use crate::{
    hardware::hd44780::Bitmap,
    sys::failure::excerpt,
    text::glyph_file::{
        DotRow, FileGlyph, Flaw, Group, art, assemble, is_glyph_height,
        numbers::{self, Number},
        tokens::Token,
    },
};

/// The maximum number of glyphs to collect from arrays that are referred to by name. Arrays can
/// refer to each other many times over, so the total needs a limit.
pub const MOST_GATHERED: usize = 64;

pub const COPY_ROWS: &str =
    "copy the finished rows to a file of their own, or give them with --rows";

/// The target of an assignment or declaration, such as `tree[8]` in `byte tree[8] = {...}`.
#[derive(Clone, Copy)]
pub struct Target<'t> {
    pub name: &'t str,
    /// The tokens in the last `[]` of the declaration, which give the array's declared size.
    pub size: Option<&'t [Token<'t>]>,
}

/// How the rows are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// Binary numbers or text art. Data in these forms is rarely anything but a glyph.
    Dots,
    Hex,
    Decimal,
}

/// A list in a program, which may be glyphs or something else.
pub struct Array<'t> {
    pub name: Option<&'t str>,
    pub line: usize,
    pub glyphs: Result<Vec<FileGlyph>, Flaw>,
    /// The line on which the program changes the array, which makes `glyphs` unreliable.
    pub changed_at: Option<usize>,
    pub notation: Notation,
    /// Whether the array is a single list of rows, so that an index into it counts rows and not
    /// glyphs.
    pub is_flat: bool,
    /// Whether the array is declared with a size of eight.
    pub is_sized: bool,
    /// Whether this array is an item of another array, as `tree` is in `all = [tree, face]`.
    pub is_member: bool,
    /// Whether the array has a valid number of rows for glyphs (seven, or a multiple of eight),
    /// even if some of its values are invalid.
    pub is_glyph_high: bool,
    /// Whether all the numbers are distinct, which is typical of a list of pin numbers.
    pub is_all_different: bool,
    /// Whether any value is from 0x20 to 0xDF, which suggests an address or a lookup table. Values
    /// with all three upper bits set do not count, because glyphs often use 0xFF for a full row.
    pub is_wide: bool,
}

impl<'t> Array<'t> {
    pub(super) fn new(
        program: &Program<'t>,
        target: Option<Target<'t>>,
        line: usize,
        lists: &[List],
    ) -> Self {
        let name = target.map(|target| target.name);
        let size = target.and_then(|target| program.constant(target.size?));
        let pads = size == Some(Bitmap::HEIGHT as u32);
        let mut number_lists = Vec::new();
        for list in lists {
            if let List::Numbers(numbers) = list {
                number_lists.push(numbers.clone());
            }
        }
        let numbers: Vec<&Number> = number_lists.iter().flatten().collect();
        let values: BTreeSet<u32> = numbers.iter().filter_map(|number| number.value()).collect();

        let glyphs = if number_lists.len() == lists.len() {
            let groups = numbers::groups(&number_lists, program.high_bits);
            groups.and_then(|groups| glyphs_of(groups, name, pads))
        } else {
            gather(program, name, line, lists)
        };
        Self {
            name,
            line,
            changed_at: name.and_then(|name| program.uses.changed_at.get(name).copied()),
            notation: notation(program, lists, &numbers),
            is_flat: lists.len() == 1,
            is_sized: pads,
            is_member: false,
            is_glyph_high: glyphs.is_ok()
                || number_lists.iter().any(|list| is_glyph_height(list.len())),
            is_all_different: !numbers.is_empty() && values.len() == numbers.len(),
            is_wide: values.iter().any(|value| (0x20..0xE0).contains(value)),
            glyphs,
        }
    }

    /// Returns the array's glyphs, or an error that includes the array's name. An array that the
    /// program modifies always gives an error.
    pub fn glyphs(&self) -> Result<&[FileGlyph], Flaw> {
        if let (Some(line), Some(name)) = (self.changed_at, self.name) {
            let reason = format!("the program changes or builds {} here", excerpt(name));
            return Flaw::at(line, format!("{reason}, and lcd does not run it; {COPY_ROWS}"));
        }
        match (&self.glyphs, self.name.map(excerpt)) {
            (Ok(glyphs), _) => Ok(glyphs),
            (Err(flaw), None) => Err(flaw.clone()),
            (Err(flaw), Some(name)) => Flaw::at(flaw.line, format!("in {name}, {}", flaw.reason)),
        }
    }
}

fn notation(program: &Program<'_>, lists: &[List], numbers: &[&Number]) -> Notation {
    match lists.first() {
        Some(List::Art(..)) => Notation::Dots,
        Some(List::Member(index)) => program.arrays[*index].notation,
        _ if numbers.iter().all(|number| number.is_five_bits()) => Notation::Dots,
        _ => match numbers.iter().find_map(|number| number.base()) {
            Some(2) => Notation::Dots,
            Some(_) => Notation::Hex,
            None => Notation::Decimal,
        },
    }
}

/// Converts groups of rows to glyphs, which are named after the array. If `pads` is set, a short
/// group is filled up with zeros, as C fills an array with a declared size.
fn glyphs_of(
    mut groups: Vec<Group>,
    name: Option<&str>,
    pads: bool,
) -> Result<Vec<FileGlyph>, Flaw> {
    for group in &mut groups {
        if let (Some(&DotRow { line, .. }), true) = (group.last(), pads) {
            group.resize(group.len().max(Bitmap::HEIGHT), DotRow { line, bits: 0 });
        }
    }
    let bitmaps = assemble(groups)?;
    let mut glyphs = Vec::new();
    for (index, &bitmap) in bitmaps.iter().enumerate() {
        let name = match name {
            Some(name) if bitmaps.len() > 1 => Some(format!("{name:.80}[{index}]")),
            _ => name.map(String::from),
        };
        glyphs.push(FileGlyph { name, bitmap, slot: None });
    }
    Ok(glyphs)
}

/// Collects the glyphs of an array that contains text art or the names of other arrays, and not
/// only numbers.
fn gather(
    program: &Program<'_>,
    name: Option<&str>,
    line: usize,
    lists: &[List],
) -> Result<Vec<FileGlyph>, Flaw> {
    let mut glyphs = Vec::new();
    for list in lists {
        let groups = match list {
            List::Numbers(list) => numbers::groups(std::slice::from_ref(list), program.high_bits)?,
            List::Art(first_line, text) => art::parse(text)
                .unwrap_or_else(Flaw::no_glyph)
                .map_err(|flaw| Flaw { line: first_line + flaw.line - 1, ..flaw })?,
            List::Member(index) => {
                let members = program.arrays[*index].glyphs()?;
                if glyphs.len() + members.len() > MOST_GATHERED {
                    return Flaw::at(line, "there are too many glyphs; pick some with --name");
                }
                glyphs.extend_from_slice(members);
                continue;
            }
        };
        glyphs.extend(glyphs_of(groups, name, false).map_err(|flaw| Flaw { line, ..flaw })?);
    }
    Ok(glyphs)
}
