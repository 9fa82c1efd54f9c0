namespace RuinService.Core.Engines.Phases;

/// <summary>How closely one run works. Every answer is run twice, and the difference between the runs is its error.</summary>
/// <param name="Relative">The relative error to aim at, from 1e-4 down to 1e-15, which means as good as rounding allows.</param>
/// <param name="IsCheck">
/// The second run. It must use other nodes, degrees and meshes than the first at the same <paramref name="Relative"/>,
/// so that the errors of the two are unrelated.
/// </param>
internal readonly record struct Fidelity(double Relative, bool IsCheck);
