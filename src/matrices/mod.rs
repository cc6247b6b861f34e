//! Pasted cameras: what one is, what is wrong with it, and how else it could be written.
//!
//! ```text
//! text ─tokens→ words and numbers ─forms→ candidates ─readings→ cameras ─diagnosis→ faults and repairs
//! ```

mod adopt;
pub(crate) mod colmap;
mod composed;
pub(crate) mod convert;
pub(crate) mod diagnosis;
mod explanation;
mod fields;
mod forms;
mod hints;
mod pasted;
mod pose;
mod product;
mod projection;
mod reading;
mod tokens;

use std::str::FromStr;

use self::tokens::Token;

pub(crate) use adopt::{adopt, adopt_as_it_stands, adopt_projection};
pub(crate) use explanation::{Explanation, explain};
pub(crate) use hints::{Order, Role};
pub(crate) use pasted::Pasted;
pub(crate) use reading::{Kind, Reading};

impl FromStr for Pasted {
    type Err = String;

    /// Of the ways to take numbers from the text, the first that makes a camera wins.
    fn from_str(text: &str) -> Result<Self, String> {
        let tokens = tokens::split(text);
        let mut candidates = forms::candidates(text, &tokens)?;
        let recognised = candidates.iter().position(|candidate| readings(candidate)[0].kind.is_camera());
        match recognised.or((!candidates.is_empty()).then_some(0)) {
            Some(index) => Ok(candidates.swap_remove(index)),
            None => Err(tokens::complaint(&tokens).unwrap_or_else(|| {
                let count = tokens.iter().filter(|token| matches!(token, Token::Number(_))).count();
                format!("a matrix has 9, 12 or 16 numbers, and a quaternion with a position has 7, but this has {count}")
            })),
        }
    }
}

/// Every consistent reading, likeliest first. There is always one, if only "unknown".
pub(crate) fn readings(pasted: &Pasted) -> Vec<Reading> {
    let blanks = Reading::blanks(pasted);
    let each =
        |read: &dyn Fn(&Reading) -> Vec<Reading>| blanks.iter().flat_map(read).collect::<Vec<Reading>>();
    let square = |read: fn(&Reading) -> Vec<Reading>| {
        if pasted.numbers.len() == 16 { each(&read) } else { Vec::new() }
    };
    // From the forms that the zeros prove to those that nearly any numbers have.
    let tiers: [&dyn Fn() -> Vec<Reading>; 7] = [
        &|| each(&|blank| pose::as_pinhole(blank, pasted)),
        &|| [each(&|blank| pose::as_rigid(blank, pasted)), square(projection::as_standard)].concat(),
        &|| blanks.iter().filter(|blank| projection::is_inverse(blank)).cloned().collect(),
        &|| square(projection::as_unusual),
        &|| [square(product::as_parallel_product), each(&|blank| pose::as_affine(blank, pasted))].concat(),
        &|| square(product::as_product),
        &|| blanks[..1].to_vec(),
    ];
    let mut all = tiers.iter().map(|tier| tier()).find(|found| !found.is_empty()).unwrap_or_default();
    all.sort_by_key(|reading| reading.oddness);
    all
}

#[cfg(test)]
mod tests;
