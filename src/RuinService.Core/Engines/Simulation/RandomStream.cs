using System.Numerics;
using System.Runtime.CompilerServices;

namespace RuinService.Core.Engines.Simulation;

/// <summary>The random numbers of one path: xoshiro256+, started from a hash of a key and the path's number.</summary>
/// <remarks>A path's draws depend on nothing else, so any thread or vector lane may run it.</remarks>
internal struct RandomStream
{
    /// <summary>The bits of 1.0. With 52 random bits below them they give a number in [1, 2).</summary>
    public const ulong One = 0x3FF0000000000000;

    private const ulong Golden = 0x9E3779B97F4A7C15;

    public RandomStream(ulong key, long path)
    {
        ulong counter = key + (4 * (ulong)path * Golden);
        (A, B, C, D) = (Hash(counter), Hash(counter + Golden), Hash(counter + unchecked(2 * Golden)), Hash(counter + unchecked(3 * Golden)));
    }

    public ulong A { readonly get; set; }

    public ulong B { readonly get; set; }

    public ulong C { readonly get; set; }

    public ulong D { readonly get; set; }

    /// <summary>The key of one of a seed's independent families of paths.</summary>
    public static ulong Key(long seed, int family) => Hash(Hash((ulong)seed + Golden) + (ulong)family);

    /// <summary>Uniform on [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform()
    {
        ulong a = A, b = B, c = C ^ a, d = D ^ b, bits = a + D;
        (A, B, C, D) = (a ^ d, b ^ c, c ^ (b << 17), BitOperations.RotateLeft(d, 45));
        return BitConverter.UInt64BitsToDouble((bits >> 12) | One) - 1;
    }

    /// <summary>Exponential with mean 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Exponential() => -Math.Log(1 - Uniform());

    public double Normal() => Math.Sqrt(2 * Exponential()) * Math.Cos(Math.Tau * Uniform());

    // The output function of SplitMix64.
    private static ulong Hash(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
