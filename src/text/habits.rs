//! Advice on text that was written for a library which sends each character's number to the panel.

/// Returns advice if `text` has a number that was meant as a code of the panel.
pub fn habit_advice(text: &str) -> Option<String> {
    if let Some(slot) = text.bytes().find(|byte| (1..=6).contains(byte)) {
        return Some(format!(
            r"the control character {slot} is dropped; for the glyph in slot {slot}, add -e and write '\{slot}'"
        ));
    }
    let follows_digit = |(at, _)| text[..at].ends_with(|last: char| last.is_ascii_digit());
    let advice = "character 223 is ß, and is shown as that; for a degree sign, write °";
    text.match_indices('ß').any(follows_digit).then(|| advice.into())
}
