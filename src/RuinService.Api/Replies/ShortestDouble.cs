using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace RuinService.Api.Replies;

/// <summary>Writes a finite double as the shortest decimal that reads back to it, by Giulietti's Schubfach method.</summary>
/// <remarks>Formatting is most of the cost of a large reply, and the framework's formatter is several times slower.</remarks>
internal static class ShortestDouble
{
    /// <summary>The room that a destination needs. Digits are stored eight at a time, so more is touched than is kept.</summary>
    public const int Room = 32;

    private const int LowestPower = -292, HighestPower = 324, Width = 17, Reach = 300;
    private const ulong Zeros = 0x3030_3030_3030_3030, Ten8 = 100_000_000, Ten15 = 1_000_000_000_000_000, Ten16 = 10 * Ten15;

    // 10^k, scaled to 128 bits and rounded up.
    private static readonly (ulong High, ulong Low)[] Powers = ScaledPowers();

    // What takes a number with the decimal exponent k − Reach to between 10 and 100.
    private static readonly double[] ToTwoDigits = [.. Enumerable.Range(0, 2 * Reach).Select(k => Math.Pow(10, Reach + 1 - k))];

    private static ReadOnlySpan<ulong> Tens =>
    [
        1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000, 100_000_000_000, 1_000_000_000_000,
        10_000_000_000_000, 100_000_000_000_000, 1_000_000_000_000_000, 10_000_000_000_000_000, 100_000_000_000_000_000,
    ];

    /// <returns>The number of bytes written.</returns>
    public static int Write(double value, Span<byte> text)
    {
        if (value <= 0)
        {
            text[0] = value == 0 ? (byte)'0' : (byte)'-';
            return value == 0 ? 1 : 1 + Write(-value, text[1..]);
        }

        var (digits, exponent) = Decompose(value);
        ulong first = digits / Ten16, rest = digits - (first * Ten16), upper = rest / Ten8;
        ulong middle = Spread(upper), last = Spread(rest - (upper * Ten8));
        int count = last != 0 ? Width - (BitOperations.LeadingZeroCount(last) / 8) : 9 - (BitOperations.LeadingZeroCount(middle) / 8);
        if (exponent is < 0 and >= -5)
        {
            "0.000000"u8.CopyTo(text);
            Store(text[(1 - exponent)..], first, middle, last);
            return 1 - exponent + count;
        }

        // The digits go one place to the right, and those before the point move back.
        Store(text[1..], first, middle, last);
        bool plain = exponent is >= 0 and < 15;
        int whole = plain ? exponent + 1 : 1, length = count > whole ? count + 1 : whole;
        for (int i = 0; i < whole; i++)
        {
            text[i] = text[i + 1];
        }

        text[whole] = (byte)'.';
        return plain ? length : length + WriteExponent(exponent, text[length..]);
    }

    /// <summary>Writes the least number of two digits that does not read back below the size of an error.</summary>
    /// <returns>The number of bytes written.</returns>
    public static int WriteRoundedUp(double error, Span<byte> text)
    {
        if (error is <= 0 or > 1e308)
        {
            return Write(error, text);
        }

        var (leading, exponent) = TwoDigitsUp(error);
        (leading, exponent) = leading == 100 ? (10, exponent + 1) : (leading, exponent);
        text[0] = (byte)('0' + (leading / 10));
        text[1] = (byte)'.';
        text[2] = (byte)('0' + (leading % 10));
        int length = leading % 10 == 0 ? 1 : 3;
        return length + WriteExponent(exponent, text[length..]);
    }

    /// <summary>The number that <see cref="WriteRoundedUp"/> writes.</summary>
    public static double RoundUp(double error)
    {
        Span<byte> text = stackalloc byte[Room];
        return double.Parse(text[..WriteRoundedUp(error, text)], CultureInfo.InvariantCulture);
    }

    // One product in floating point decides, unless it falls too near a whole number to be trusted.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (uint Leading, int Exponent) TwoDigitsUp(double value)
    {
        int exponent = ((int)(BitConverter.DoubleToUInt64Bits(value) >> 52) - 1023) * 1262611 >> 22;
        if (Math.Abs(exponent) < Reach)
        {
            double scaled = value * ToTwoDigits[exponent + Reach];
            (scaled, exponent) = scaled < 100 ? (scaled, exponent) : (scaled * 0.1, exponent + 1);
            double ceiling = Math.Ceiling(scaled);
            if (Math.Abs(ceiling - scaled - 0.5) < 0.499_999)
            {
                return ((uint)double.ConvertToIntegerNative<int>(ceiling), exponent);
            }
        }

        (ulong digits, exponent) = Decompose(value);
        return ((uint)((digits + Ten15 - 1) / Ten15), exponent);
    }

    // A positive value as exactly 17 digits, padded with zeros, and the power of ten of the first.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong Digits, int Exponent) Decompose(double value)
    {
        var (digits, power) = Shortest(BitConverter.DoubleToUInt64Bits(value));
        int count = (BitOperations.Log2(digits) + 1) * 1233 >> 12;
        count += (int)Bit(digits >= Tens[count]);
        return (digits * Tens[Width - count], power + count - 1);
    }

    // Scales the value and the ends of its rounding interval by a power of ten that leaves one to ten whole numbers inside.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong Digits, int Power) Shortest(ulong bits)
    {
        ulong fraction = bits & ((1UL << 52) - 1);
        int biased = (int)(bits >> 52), binary = Math.Max(biased, 1) - 1075;
        ulong quarters = (biased == 0 ? fraction : fraction | (1UL << 52)) << 2, odd = fraction & 1;
        bool narrowBelow = fraction == 0 && biased > 1;
        int power = ((binary * 1262611) - (narrowBelow ? 524031 : 0)) >> 22, shift = binary + Log2OfTenTo(-power) + 1;
        var scale = Powers[-power - LowestPower];
        ulong lower = Scale(scale, (quarters - (narrowBelow ? 1UL : 2)) << shift) + odd, upper = Scale(scale, (quarters + 2) << shift) - odd;
        ulong centre = Scale(scale, quarters << shift), floor = centre / 4, tens = floor / 10;

        // Which candidate fits is as good as random, so it is chosen without a branch.
        ulong tenAbove = Bit((40 * tens) + 40 <= upper), shorter = Bit(tens > 0) & (Bit(lower <= 40 * tens) ^ tenAbove);
        ulong oneAbove = Bit((4 * floor) + 4 <= upper) & (Bit(centre + (floor & 1) > (4 * floor) + 2) | Bit(lower > 4 * floor));
        return (floor + oneAbove + (shorter * ((10 * (tens + tenAbove)) - floor - oneAbove)), power);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Bit(bool set) => Unsafe.BitCast<bool, byte>(set);

    // The top 64 bits of the product, made odd if anything was cut off, so that comparisons with even numbers stay exact.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Scale((ulong High, ulong Low) scale, ulong value)
    {
        ulong carried = Math.BigMul(scale.Low, value, out _), top = Math.BigMul(scale.High, value, out _), low = (scale.High * value) + carried;
        return (top + Bit(low < carried)) | Bit(low > 1);
    }

    // Eight digits, one a byte and the first in the lowest, by halving all lanes at once.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Spread(ulong number)
    {
        ulong top = number / 10_000, fours = top | ((number - (top * 10_000)) << 32);
        top = ((fours * 10486) >> 20) & 0x7F_0000_007F;
        ulong pairs = top | ((fours - (top * 100)) << 16);
        top = ((pairs * 103) >> 10) & 0x000F_000F_000F_000F;
        return top | ((pairs - (top * 10)) << 8);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Span<byte> text, ulong first, ulong middle, ulong last)
    {
        text[0] = (byte)('0' + first);
        BinaryPrimitives.WriteUInt64LittleEndian(text[1..], middle | Zeros);
        BinaryPrimitives.WriteUInt64LittleEndian(text[9..], last | Zeros);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteExponent(int exponent, Span<byte> text)
    {
        text[0] = (byte)'e';
        text[1] = (byte)'-';
        uint size = (uint)Math.Abs(exponent);
        int length = (exponent < 0 ? 2 : 1) + (size >= 100 ? 3 : size >= 10 ? 2 : 1), at = length;
        do
        {
            text[--at] = (byte)('0' + (size % 10));
            size /= 10;
        }
        while (size > 0);
        return length;
    }

    private static int Log2OfTenTo(int power) => (power * 1741647) >> 19;

    private static (ulong High, ulong Low)[] ScaledPowers()
    {
        var powers = new (ulong, ulong)[HighestPower - LowestPower + 1];
        for (int power = LowestPower; power <= HighestPower; power++)
        {
            int shift = 127 - Log2OfTenTo(power);
            BigInteger top = BigInteger.Pow(10, Math.Max(power, 0)) << Math.Max(shift, 0), bottom = BigInteger.Pow(10, Math.Max(-power, 0)) << Math.Max(-shift, 0);
            BigInteger scaled = (top + bottom - 1) / bottom;
            powers[power - LowestPower] = ((ulong)(scaled >> 64), (ulong)(scaled & ulong.MaxValue));
        }

        return powers;
    }
}
