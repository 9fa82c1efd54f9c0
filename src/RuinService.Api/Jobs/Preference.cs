using System.Globalization;
using Microsoft.Extensions.Primitives;

namespace RuinService.Api.Jobs;

/// <summary>The <c>Prefer</c> header of RFC 7240, which has a server ignore whatever it does not understand.</summary>
internal readonly record struct Preference(bool RespondAsync, TimeSpan Wait)
{
    public const string Header = "Prefer";
    public const string RespondAsyncToken = "respond-async";

    public static Preference Parse(StringValues header)
    {
        bool respondAsync = false;
        TimeSpan? wait = null;

        // A semicolon properly sets off a parameter, but people write "respond-async; wait=5" too.
        foreach (string preference in header.ToString().Split([',', ';']))
        {
            string[] parts = preference.Split('=', 2, StringSplitOptions.TrimEntries);
            respondAsync |= parts[0].Equals(RespondAsyncToken, StringComparison.OrdinalIgnoreCase);
            if (parts is [var name, var value]
                && name.Equals("wait", StringComparison.OrdinalIgnoreCase)
                && uint.TryParse(value.Trim('"'), NumberStyles.None, CultureInfo.InvariantCulture, out uint seconds))
            {
                wait ??= TimeSpan.FromSeconds(seconds);
            }
        }

        return new Preference(respondAsync, wait ?? TimeSpan.Zero);
    }
}
