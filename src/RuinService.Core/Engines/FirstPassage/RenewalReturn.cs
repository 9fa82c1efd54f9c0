using System.Numerics;
using RuinService.Core.Engines.Phases;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.FirstPassage;

/// <summary>Ψ for any waiting time W: Ψ = Σ αᵢ·E[e^((cU − δ)W); W in class i].</summary>
/// <remarks>
/// The right side is α·a(T) + Ψ·b(T), with b the transform of the upward ladder height. Dividing by 1 − b phase by phase
/// makes the slow phases converge with the rest. Where b(0) = 1 that difference cancels for the slow rates of a heavy tail,
/// and the same equation is used in the form (time spent in each phase) = α(−T)⁻¹.
/// </remarks>
internal sealed class RenewalReturn : ReturnMap
{
    private readonly (WaitAverage Average, Complex[] Row)[] _classes;
    private readonly Fidelity _fidelity;
    private readonly CancellationToken _cancellation;
    private readonly Complex[] _direct;
    private readonly Complex[] _directTime;
    private readonly Complex[] _mass;
    private readonly int[] _heads;

    public RenewalReturn(PhaseModel model, Complex discount, Fidelity fidelity, CancellationToken cancellation)
        : base(model, discount)
    {
        (_fidelity, _cancellation) = (fidelity, cancellation);
        var arrivals = (RenewalArrivals)model.Process.Arrivals;
        IsAnchored = Escapes && HasHeavyTails;
        _classes = [.. arrivals.Classes.Select(group => (
            new WaitAverage(arrivals.Wait, group, model.Process.Layers[0].Premium[0], discount, IsAnchored, fidelity.IsCheck, cancellation),
            Entering(block => block.ClaimClass == group.Index ? 1 : 0)))];
        (_direct, _directTime) = Average(new Ladder(model.Chain, model.Blocks, new ComplexMatrix(1, model.Order)));
        (_mass, _heads) = (model.Chain.Mass(), Heads(model.Chain));
    }

    public override bool IsAnchored { get; }

    public override ComplexMatrix Image(Ladder ladder)
    {
        var image = new ComplexMatrix(1, Model.Order);
        Complex[] current = ladder.FirstReturn.Cells, next = image.Cells;
        if (Array.TrueForAll(current, value => value == 0))
        {
            _direct.CopyTo(next, 0);
            return image;
        }

        var (end, time) = Average(ladder);
        Complex[] needed = IsAnchored ? Model.Chain.SolveRow(Model.Chain.Pivots(0), [.. _direct]) : [];
        Complex exits = IsAnchored ? Vectors.Dot(time, Model.Chain.Exit) : 0;
        for (int k = 0; k < next.Length; k++)
        {
            int head = _heads[k];
            if (!IsAnchored)
            {
                Complex feedback = head < 0 || current[head] == 0 ? 0 : (end[head] - _direct[head]) / current[head];
                next[k] = feedback.Magnitude < 1 && feedback != 0 ? current[k] + ((end[k] - current[k]) / (1 - feedback)) : end[k];
            }
            else if (head >= 0 && time[head] - _directTime[head] is var extra && extra.Size() > 1e-3 * _directTime[head].Size())
            {
                next[k] = current[k] + (((exits * needed[k]) - (time[k] - _directTime[k])) * current[head] / extra);
            }
            else
            {
                // A fast phase: the difference of times would be noise, and there is no feedback to speak of.
                next[k] = end[k];
            }
        }

        if (IsAnchored)
        {
            HoldToWald(current, time, exits, next);
        }

        return image;
    }

    // Wald's identity: (1 − mass of Ψ)·(mean upward ladder height) = drift per claim. Under bursty waits the mass would otherwise overshoot 1.
    private void HoldToWald(Complex[] current, Complex[] time, Complex exits, Complex[] next)
    {
        double wait = ((RenewalArrivals)Model.Process.Arrivals).Wait.Mean;
        double unused = (Model.Process.Income * wait) - Vectors.Dot(time, _mass).Real;
        double escape = (1 - Vectors.Dot(current, _mass).Real) * exits.Real * Model.Process.Drift * wait / unused;
        double factor = (1 - escape) / Vectors.Dot(next, _mass).Real;
        if (escape is > 0 and < 0.9 && double.IsFinite(factor))
        {
            next.AsSpan().Scale(factor);
        }
    }

    // For each phase, one with the same rate that nothing but Ψ feeds, where b can be read off; −1 if there is none.
    private static int[] Heads(PhaseForm chain)
    {
        HashSet<int> fed = [.. chain.Links.Select(link => link.To)];
        Dictionary<Complex, int> heads = [];
        foreach (int k in Enumerable.Range(0, chain.Order).Where(k => !fed.Contains(k) && chain.Initial[k] != 0))
        {
            heads.TryAdd(chain.Diagonal[k], k);
        }

        return [.. chain.Diagonal.Select((rate, k) => fed.Contains(k) ? heads.GetValueOrDefault(rate, -1) : k)];
    }

    private (Complex[] End, Complex[] Time) Average(Ladder ladder)
    {
        Complex[] end = new Complex[Model.Order], time = new Complex[Model.Order];
        IFlowGenerator generator = ladder.OnRows(Model.Shifts);
        var flow = new Flow(generator, _fidelity, _cancellation);
        foreach (var (average, row) in _classes)
        {
            average.Add(generator, flow, row, end, time);
        }

        return (end, time);
    }
}
