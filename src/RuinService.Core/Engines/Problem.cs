using RuinService.Core.Processes;

namespace RuinService.Core.Engines;

/// <summary>What an engine is asked: E[e^(−δτ)·payoff; τ ≤ horizon] for each payoff, start and height.</summary>
/// <param name="Process">The risk process.</param>
/// <param name="Heights">Initial heights above the ruin level: rising, distinct, not negative, at least one.</param>
/// <param name="Payoffs">What is counted at ruin. Their expectations are finite.</param>
/// <param name="Starts">Laws of the starting state.</param>
/// <param name="Discount">δ ≥ 0.</param>
/// <param name="Horizon">The last time at which ruin counts; null for ever.</param>
/// <param name="Accuracy">The error to aim at.</param>
internal sealed record Problem(
    RiskProcess Process, double[] Heights, IReadOnlyList<Payoff> Payoffs, IReadOnlyList<double[]> Starts, double Discount, double? Horizon, Accuracy Accuracy)
{
    public int RowCount => Payoffs.Count * Starts.Count;

    /// <summary>Where the results for a payoff and a start stand in <see cref="Estimates"/>.</summary>
    public int Row(int payoff, int start) => (payoff * Starts.Count) + start;
}

/// <summary>An error of at most max(Relative·|value|, Absolute).</summary>
internal readonly record struct Accuracy(double Relative, double Absolute)
{
    /// <summary>Values below this are too near underflow to have relative accuracy.</summary>
    public const double Underflow = 1e-300;

    public double Allowed(double value) => Math.Max(Math.Max(Relative * Math.Abs(value), Absolute), Underflow);

    /// <summary>Whether the value is a number and its error is allowed.</summary>
    public bool Admits(double value, double error) => double.IsFinite(value) && (error <= Relative * Math.Abs(value) || error <= Absolute || error <= Underflow);
}
