namespace ClusterInference.IO;

/// <summary>The order of a date's parts. A date that starts with a four-digit year is always year, month, day.</summary>
public enum DateOrder
{
    /// <summary>01/02/03 is 1 February 2003.</summary>
    DayMonthYear,

    /// <summary>01/02/03 is 2 January 2003.</summary>
    MonthDayYear,

    /// <summary>01/02/03 is 3 February 2001.</summary>
    YearMonthDay,
}
