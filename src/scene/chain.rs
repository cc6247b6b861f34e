//! Joining pieces of line end to end.

/// At a hub, only this many pieces are considered. All of them would take quadratic time.
const MOST_CHOICES: usize = 16;

/// Joins pieces that have an end in common into chains of ends. Each piece is in one chain, which
/// comes with the index of one of its pieces.
///
/// Where only two pieces meet they are always joined. At a junction a chain takes the way for which
/// `straightness` of the last end, the junction and the next end is greatest, if that is positive.
pub(crate) fn link<End: Copy + Ord>(
    pieces: &[[End; 2]],
    straightness: impl Fn([End; 3]) -> f64,
) -> Vec<(usize, Vec<End>)> {
    let mut ends: Vec<(End, usize)> =
        pieces.iter().enumerate().flat_map(|(index, piece)| piece.map(|end| (end, index))).collect();
    ends.sort_unstable();
    let mut used = vec![false; pieces.len()];
    let onward = |last: End, here: End, used: &[bool]| {
        let from = &ends[ends.partition_point(|&(end, _)| end < here)..];
        let meeting = &from[..from.iter().take(MOST_CHOICES).take_while(|&&(end, _)| end == here).count()];
        let ways = meeting.iter().filter(|&&(_, index)| !used[index]).map(|&(_, index)| {
            let next = pieces[index][usize::from(pieces[index][0] == here)];
            (if meeting.len() == 2 { 1.0 } else { straightness([last, here, next]) }, index, next)
        });
        ways.filter(|way| way.0 > 0.0)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, index, next)| (index, next))
    };
    let mut chains = Vec::new();
    for start in 0..pieces.len() {
        if std::mem::replace(&mut used[start], true) {
            continue;
        }
        let mut chain = pieces[start].to_vec();
        for _ in 0..2 {
            while let [.., last, here] = chain[..]
                && let Some((index, next)) = onward(last, here, &used)
            {
                used[index] = true;
                chain.push(next);
            }
            chain.reverse();
        }
        chains.push((start, chain));
    }
    chains
}
