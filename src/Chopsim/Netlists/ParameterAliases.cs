namespace Chopsim.Netlists;

/// <summary>The parameters that have several spellings. Whichever is given last holds, as in ngspice.</summary>
internal static class ParameterAliases
{
    private static readonly Dictionary<(string Owner, string Name), string[]> OfModels = Index(
        ("r res", "narrow=dw short=dlr tc1=tc1r tc2=tc2r defw=w r=res"),
        ("c cap", "cj=cox cjsw=capsw defw=w defl=l"),
        ("d", "is=js tnom=tref trs=trs1 cjo=cj0=cj vj=pb m=mj cjp=cjsw ikf=ik cta=ctc tpb=tvj ibv=ib"),
        ("npn pnp", "tnom=tref vaf=va ikf=ik var=vb vje=pe mje=me vjc=pc mjc=mc cjs=csub=ccs vjs=ps mjs=ms nkf=nk "
            + "trb1=trb trc1=trc tre1=tre"),
        ("nmos pmos", "vth0=vtho lvth0=lvtho wvth0=wvtho pvth0=pvtho"));

    // Of an element's line, and of what the element reports.
    private static readonly Dictionary<(string Owner, string Name), string[]> OfElements = Index(
        ("r", "resistance=r=res noisy=noise tc1=tc i=current=c"),
        ("c", "capacitance=c=cap tc1=tc i=current"),
        ("l", "inductance=l tc1=tc i=current=c"),
        ("k", "k=coefficient"),
        ("v", "acmag=ac sin=sine i=current=c"),
        ("i", "dc=c acmag=ac sin=sine i=current"),
        ("d", "pj=perim id=c=i=current charge=qd"),
        ("q", "ic=i=c=current"),
        ("m", "delvto=delvt0 id=ids=i=c=current gmbs=gmb vth=von"),
        ("b e f g h s w", "i=current=c"));

    /// <summary>Every spelling of a parameter of a type of model, the usual one first.</summary>
    public static string[] OfModel(string type, string name) => OfModels.GetValueOrDefault((type, name)) ?? [name];

    /// <summary>Every spelling of a parameter or reading of a kind of element, the usual one first.</summary>
    public static string[] OfElement(char kind, string name) => OfElements.GetValueOrDefault(($"{kind}", name)) ?? [name];

    /// <summary>Sets a model's parameter, in place of any other spelling of it.</summary>
    public static void Set(Dictionary<string, double> parameters, string type, string name, double value)
    {
        foreach (string spelling in OfModels.GetValueOrDefault((type, name)) ?? [])
            parameters.Remove(spelling);
        parameters[name] = value;
    }

    private static Dictionary<(string, string), string[]> Index(params (string Owners, string Groups)[] table) => (
        from row in table
        from owner in row.Owners.Split(' ')
        from spellings in row.Groups.Split(' ').Select(each => each.Split('='))
        from name in spellings
        select ((owner, name), spellings)).ToDictionary();
}
