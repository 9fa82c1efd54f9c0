using System.Runtime.CompilerServices;
using RuinService.Core.Distributions;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Simulation;

/// <summary>The wait until the next event, and what that event does.</summary>
/// <param name="Wait">Infinite if nothing ever happens.</param>
/// <param name="Loss">The claim less the payment.</param>
/// <param name="To">The state after it.</param>
/// <param name="Class">The claim's class.</param>
/// <param name="LogWeight">The logarithm of the likelihood ratio times the discount factor, over the wait and the event.</param>
internal readonly record struct PathEvent(double Wait, double Loss, int To, int Class, double LogWeight);

/// <summary>Draws the next event of the arrivals under a twist.</summary>
/// <remarks>The weights are the exact likelihood ratios of what is drawn, so an inexact root or vector adds variance but no bias.</remarks>
internal sealed class EventLaw
{
    private readonly Departure[] _departures;
    private readonly double _alpha;
    private readonly double _limit;

    /// <param name="arrivals">The arrivals.</param>
    /// <param name="twist">The change of measure.</param>
    /// <param name="discount">δ, which goes into the weights.</param>
    /// <param name="cancellation">Stops the tabulation of the laws.</param>
    /// <param name="within">The event is made to come before this time, and its weight pays for that.</param>
    public EventLaw(Arrivals arrivals, Twist twist, double discount, CancellationToken cancellation, double within = double.PositiveInfinity)
    {
        (_alpha, _limit) = (twist.Alpha, twist.Limit);
        var claims = arrivals.ClaimLaws.Distinct(SameLaw.Comparer).ToDictionary(law => law, law => twist.SamplerOf(law, cancellation), SameLaw.Comparer);
        if (arrivals is RenewalArrivals renewal)
        {
            _departures = [Renewal(renewal, claims, (twist.Alpha * twist.Premium[0]) + twist.Kappa, discount, within, cancellation)];
            return;
        }

        var leaving = ((MarkovArrivals)arrivals).Transitions.ToLookup(move => move.From);
        _departures = [.. Enumerable.Range(0, arrivals.StateCount).Select(state => Markov([.. leaving[state]], claims, twist, discount, within))];
    }

    /// <summary>How fast the logarithm of the weight grows while the path waits in a state.</summary>
    public double Growth(int state) => _departures[state].Growth;

    /// <summary>The mean wait in a state of Markov arrivals.</summary>
    public double MeanWait(int state) => _departures[state].MeanWait;

    /// <summary>The twisted probability that the event would have come in time by itself.</summary>
    public double Reach(int state) => _departures[state].Reach;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PathEvent Draw(int state, ref RandomStream random)
    {
        Departure departure = _departures[state];
        if (departure.Reach == 0)
        {
            return new PathEvent(double.PositiveInfinity, 0, state, 0, 0);
        }

        ref readonly Branch branch = ref departure.Branches[departure.Choice.Draw(ref random)];
        double wait = branch.Wait?.Draw(ref random)
            ?? departure.MeanWait * (departure.Reach == 1 ? random.Exponential() : -Scalars.LogOnePlus(-departure.Reach * random.Uniform()));
        double claim = branch.Claim?.Draw(ref random) ?? 0, tilted = (claim < _limit ? claim : _limit) - branch.Payment;
        return new PathEvent(wait, claim - branch.Payment, branch.To, branch.Class, branch.LogWeight + (departure.Growth * wait) - (_alpha * tilted));
    }

    private static Departure Markov(Transition[] moves, Dictionary<Distribution, Sampler> claims, Twist twist, double discount, double within)
    {
        double Gain(Transition move) => twist.Vector[move.To] / twist.Vector[move.From];
        Sampler? Claim(Transition move) => move.Claim is null ? null : claims[move.Claim];

        var choice = new Choice(moves.Select(move => move.Rate * Gain(move) * (Claim(move)?.Mass ?? 1) * Math.Exp(-twist.Alpha * move.Payment)));
        double rate = choice.Total, reach = rate > 0 ? -Scalars.ExpMinusOne(-rate * within) : 0;
        Branch[] branches = Array.ConvertAll(moves, move => new Branch(null, Claim(move), move.Payment, move.To, 0, Math.Log(reach / Gain(move))));
        return new Departure(branches, choice, 1 / rate, rate - moves.Sum(move => move.Rate) - discount, reach);
    }

    private static Departure Renewal(RenewalArrivals arrivals, Dictionary<Distribution, Sampler> claims, double decay, double discount, double within, CancellationToken cancellation)
    {
        var groups = arrivals.Classes.Where(group => group.From < within).ToArray();
        Sampler[] waits = Array.ConvertAll(groups, group => Sampler.Tilted(arrivals.Wait, -decay, cancellation, group.From, Math.Min(group.To, within)));
        var choice = new Choice(groups.Select((group, i) => waits[i].Mass * claims[group.Claim].Mass));
        Branch[] branches = [.. groups.Select((group, i) => new Branch(waits[i], claims[group.Claim], 0, 0, group.Index, Math.Log(choice.Total)))];
        return new Departure(branches, choice, double.NaN, decay - discount, choice.Total);
    }

    private readonly record struct Branch(Sampler? Wait, Sampler? Claim, double Payment, int To, int Class, double LogWeight);

    private sealed record Departure(Branch[] Branches, Choice Choice, double MeanWait, double Growth, double Reach);
}
