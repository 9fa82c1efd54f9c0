using RuinService.Core.Caching;
using RuinService.Core.Distributions;
using RuinService.Numerics;

namespace RuinService.Core.Processes;

/// <summary>An event at a positive rate that moves the environment, pays the insurer, and is a claim if it has a law.</summary>
/// <remarks>The payment is netted against the claim before ruin is judged. Without a claim, From and To differ.</remarks>
internal sealed record Transition(int From, int To, double Rate, Distribution? Claim = null, double Payment = 0);

/// <summary>Claims on the transitions of an irreducible Markov chain. Poisson arrivals are the case of one state.</summary>
internal sealed class MarkovArrivals : Arrivals
{
    private MatrixArrivals? _matrices;

    private MarkovArrivals(IReadOnlyList<Transition> transitions, double[] stationary, double[] start)
    {
        Transitions = transitions;
        Stationary = stationary;
        Start = start;
    }

    public IReadOnlyList<Transition> Transitions { get; }

    public override double[] Start { get; }

    public override double[] Stationary { get; }

    public override IEnumerable<Distribution> ClaimLaws => Transitions.Select(move => move.Claim).OfType<Distribution>();

    public override double PaymentRate => Transitions.Sum(move => Stationary[move.From] * move.Rate * move.Payment);

    public override MatrixArrivals Matrices => _matrices ??= MatrixArrivals.Of(this);

    public static MarkovArrivals Poisson(double rate, Distribution claim) => new([new Transition(0, 0, rate, claim)], [1], [1]);

    /// <summary>Drops transitions at rate 0 and checks that every state leads to every other.</summary>
    /// <param name="states">The number of states.</param>
    /// <param name="transitions">All events.</param>
    /// <param name="start">The law of the starting state; null for the stationary one.</param>
    /// <param name="field">The input to blame for a reducible chain.</param>
    public static MarkovArrivals Of(int states, IEnumerable<Transition> transitions, double[]? start, string field)
    {
        Transition[] moves = [.. transitions.Where(move => move.Rate > 0)];
        var rates = new Matrix(states, states);
        foreach (Transition move in moves)
        {
            rates[move.From, move.To] += move.Rate;
        }

        int unreached = Array.IndexOf(Metzler.Reach(rates, [0]), false), trapped = Array.IndexOf(Metzler.Reach(rates, [0], backwards: true), false);
        if (unreached >= 0 || trapped >= 0)
        {
            var (from, to) = unreached >= 0 ? (0, unreached) : (trapped, 0);
            throw Guard.Fault(field, $"is reducible: state {from} never leads to state {to}. Every state must lead to every other.");
        }

        double[] stationary = Metzler.Stationary(rates);
        Guard.That(stationary.All(double.IsFinite), field, $"has rates too far apart for double precision.");
        return new MarkovArrivals(moves, stationary, start ?? stationary);
    }

    public override double[] RateByState(Func<Distribution, double> amount)
    {
        var rates = new double[StateCount];
        foreach (Transition move in Transitions)
        {
            rates[move.From] += move.Claim is null ? 0 : move.Rate * amount(move.Claim);
        }

        return rates;
    }

    public override Arrivals WithClaims(Func<Distribution, Distribution> replace)
    {
        var laws = ClaimLaws.Distinct().ToDictionary(law => law, replace);
        return new MarkovArrivals([.. Transitions.Select(move => move.Claim is null ? move : move with { Claim = laws[move.Claim] })], Stationary, Start);
    }

    // The starting law is left out: no factorisation depends on it.
    public override void Describe(FingerprintWriter writer)
    {
        foreach (Transition move in Transitions)
        {
            writer.Write("T", move.From, move.To, move.Rate, move.Payment);
            move.Claim?.Describe(writer);
        }
    }
}
