using System.Numerics;
using RuinService.Core.Caching;
using RuinService.Core.Distributions;
using RuinService.Core.Engines.Phases.Sums;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Phases;

/// <summary>A problem in which each claim runs down through phases at unit speed. One instance serves one run, on one thread.</summary>
/// <remarks>
/// A penalty x^a·e^(−sx) on the height before ruin adds a marked copy of each block, with T − s and no exit, in a + 1 chained
/// stages. A claim from height x reaches the ruin level in the last stage with just that weight, so no engine needs a forcing term.
/// </remarks>
internal sealed class PhaseModel
{
    private const int MostPhases = 20_000;

    private readonly List<ClaimBlock> _blocks = [];
    private readonly List<Complex[]>[] _payoffs;

    /// <param name="problem">Its claim laws are smooth.</param>
    /// <param name="fidelity">How closely a law that is not rational is approximated.</param>
    /// <param name="expandWaits">Whether the phases of a rational wait become states.</param>
    /// <param name="cancellation">Stops the work.</param>
    public PhaseModel(Problem problem, Fidelity fidelity, bool expandWaits, CancellationToken cancellation)
    {
        Problem = problem;
        Arrivals = expandWaits || Process.Arrivals is MarkovArrivals ? Process.Arrivals.Matrices : null;
        Starts = [.. problem.Starts.Select(start => Array.ConvertAll(Arrivals?.Entry.ApplyLeft(start) ?? start, share => (Complex)share))];
        _payoffs = [.. problem.Payoffs.Select(_ => new List<Complex[]>())];

        TailNeeds? needs = Process.Arrivals.ClaimLaws.All(law => law.IsRational) ? null : TailNeeds.Of(problem);
        IEnumerable<(ClaimStream Stream, int Class)> streams = Arrivals?.Streams.Select(stream => (stream, 0))
            ?? ((RenewalArrivals)Process.Arrivals).Classes.Select(group => (new ClaimStream(group.Claim, [1], [1]), group.Index));
        Dictionary<Distribution, PhaseForm[]> forms = new(SameLaw.Comparer);
        foreach (var (stream, claimClass) in streams)
        {
            if (!forms.TryGetValue(stream.Law, out PhaseForm[]? parts))
            {
                forms[stream.Law] = parts = [.. stream.Law.Components.SelectMany(part => FormsOf(part.Law).Select(form => form.Weighted(part.Weight)))];
            }

            foreach (PhaseForm form in parts)
            {
                Add(new ClaimBlock(0, form, stream.Rates, stream.Next, stream.Payment, claimClass), cancellation);
            }
        }

        Chain = PhaseChain.Join([.. _blocks.Select(block => block.Form)]);
        Shifts = new ShiftTable(Chain);
        Payoffs = Array.ConvertAll(_payoffs, parts => parts.SelectMany(part => part).ToArray());
        Fingerprint = Fingerprint.Of(Describe);

        IEnumerable<PhaseForm> FormsOf(Distribution law) =>
            law.IsRational ? RationalPhases.Of(law, fidelity.IsCheck, cancellation) : ExponentialSums.Approximate(law, needs!.Value, fidelity, cancellation);
    }

    public Problem Problem { get; }

    public RiskProcess Process => Problem.Process;

    /// <summary>The arrivals as matrices; null for renewal arrivals whose waits are not expanded, which have one state.</summary>
    public MatrixArrivals? Arrivals { get; }

    /// <summary>m.</summary>
    public int StateCount => Arrivals?.StateCount ?? 1;

    public IReadOnlyList<ClaimBlock> Blocks => _blocks;

    /// <summary>All blocks side by side.</summary>
    public PhaseForm Chain { get; }

    public ShiftTable Shifts { get; }

    /// <summary>n.</summary>
    public int Order => Chain.Order;

    /// <summary>For each payoff, w: its value if the ruin level is crossed in each phase.</summary>
    public Complex[][] Payoffs { get; }

    /// <summary>For each start, its law over the m states.</summary>
    public Complex[][] Starts { get; }

    /// <summary>Tells the process and the blocks, not the payoffs, starts or heights.</summary>
    public Fingerprint Fingerprint { get; }

    /// <summary>Ψ at the last discount rate of this run: where an iteration for the next one starts.</summary>
    public ComplexMatrix? LastReturn { get; set; }

    private void Add(ClaimBlock block, CancellationToken cancellation)
    {
        PhaseForm form = block.Form;
        Complex[] Weights(Payoff payoff) => payoff.Counts(block.ClaimClass) ? DeficitWeights.Of(form, payoff, cancellation) : new Complex[form.Order];

        Append(block, payoff => payoff.WeighsSurplus ? null : Weights(payoff));
        foreach (var (power, decay) in Problem.Payoffs.Where(payoff => payoff.WeighsSurplus).Select(payoff => (payoff.SurplusPower, payoff.SurplusDecay)).Distinct())
        {
            // The stages are linked at rate 1/unit, which keeps them all of one size.
            double unit = form.Initial.Sum(share => share.Size()) / form.Initial.Zip(form.Diagonal, (share, rate) => share.Size() * rate.Size()).Sum();
            unit = Math.Max(unit, Process.Arrivals.ClaimLaws.Min(law => double.IsFinite(law.Mean) ? law.Mean : 0));
            double factor = Enumerable.Range(1, power).Aggregate(1.0, (product, k) => product * k * unit);
            PhaseForm marked = Marked(form with { Initial = form.Advance(form.Initial, block.Payment, asRow: true, cancellation) }, power, decay, unit);
            Append(block with { Form = marked, Payment = 0 }, payoff => (payoff.SurplusPower, payoff.SurplusDecay) == (power, decay)
                ? [.. new Complex[power * form.Order], .. Weights(payoff).Select(weight => factor * weight)]
                : null);
        }
    }

    private void Append(ClaimBlock block, Func<Payoff, Complex[]?> weights)
    {
        int offset = _blocks.Count == 0 ? 0 : _blocks[^1].Offset + _blocks[^1].Form.Order;
        if (offset + block.Form.Order > MostPhases)
        {
            throw new NumericalException($"The claim laws need more than {MostPhases} phases in all.");
        }

        _blocks.Add(block with { Offset = offset });
        for (int i = 0; i < _payoffs.Length; i++)
        {
            _payoffs[i].Add(weights(Problem.Payoffs[i]) ?? new Complex[block.Form.Order]);
        }
    }

    private static PhaseForm Marked(PhaseForm form, int power, double decay, double unit)
    {
        int n = form.Order;
        var stage = new PhaseForm(new Complex[n], Array.ConvertAll(form.Diagonal, rate => rate - decay), form.Links, new Complex[n]);
        PhaseForm stages = PhaseChain.Join([stage with { Initial = form.Initial }, .. Enumerable.Repeat(stage, power)]);
        return stages with { Links = [.. stages.Links.Concat(Enumerable.Range(0, power * n).Select(k => new Link(k, k + n, 1 / unit))).OrderBy(link => link.From)] };
    }

    private void Describe(FingerprintWriter writer)
    {
        static ReadOnlySpan<double> Parts(ReadOnlySpan<Complex> values) => System.Runtime.InteropServices.MemoryMarshal.Cast<Complex, double>(values);

        writer.Write(Process.Fingerprint.ToString(), StateCount);
        writer.Write(nameof(Chain.Initial), Parts(Chain.Initial));
        writer.Write(nameof(Chain.Diagonal), Parts(Chain.Diagonal));
        writer.Write(nameof(Chain.Exit), Parts(Chain.Exit));
        writer.Write(nameof(Chain.Links), Parts(Array.ConvertAll(Chain.Links, link => link.Rate)));
    }
}
