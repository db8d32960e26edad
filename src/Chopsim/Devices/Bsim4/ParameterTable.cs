using System.Globalization;

namespace Chopsim.Devices.Bsim4;

/// <summary>
/// BSIM4's model parameters with their defaults, in the manual's groups. A default is a number, <c>nmos|pmos</c> numbers,
/// or the name of an earlier parameter; a bare name is 0 or is derived by <see cref="Model"/>.
/// </summary>
internal static class ParameterTable
{
    // These take l-, w- and p- prefixed terms in 1/L, 1/W and 1/LW.
    private const string Binned = """
        xj=1.5e-7 ndep=1.7e17 nsub=6e16 nsd=1e20 ngate gamma1 gamma2 vbx vbm=-3 xt=1.55e-7 phin
        vth0=0.7|-0.7 vfb=-1 k1=0.53 k2=-0.0186 k3=80 k3b w0=2.5e-6 lpe0=1.74e-7 lpeb dvtp0 dvtp1
        dvt0=2.2 dvt1=0.53 dvt2=-0.032 dvt0w dvt1w=5.3e6 dvt2w=-0.032 drout=0.56 dsub=drout eta0=0.08 etab=-0.07
        voff=-0.08 minv nfactor=1 cit cdsc=2.4e-4 cdscb cdscd
        u0=0.067|0.025 ua=1e-9 ub=1e-19 uc=-4.65e-11 ud up lp=1e-8 eu=1.67|1
        vsat=8e4 a0=1 ags b0 b1 keta=-0.047 a1 a2=1 dwg dwb delta=0.01 vtl=2e5 xn=3 lambda
        rdsw=200 rsw=100 rdw=100 prwg=1 prwb wr=1
        pclm=1.3 pdiblc1=0.39 pdiblc2=0.0086 pdiblcb pscbe1=4.24e8 pscbe2=1e-5 pvag fprout pdits pditsd
        alpha0 alpha1 beta0 agidl bgidl=2.3e9 cgidl=0.5 egidl=0.8 agisl=agidl bgisl=bgidl cgisl=cgidl egisl=egidl
        aigc=1.36e-2|9.8e-3 bigc=1.71e-3|7.59e-4 cigc=0.075|0.03 aigsd=1.36e-2|9.8e-3 bigsd=1.71e-3|7.59e-4 cigsd=0.075|0.03
        aigs=aigsd bigs=bigsd cigs=cigsd aigd=aigsd bigd=bigsd cigd=cigsd nigc=1 pigcd=1 poxedge=1 ntox=1 vfbsdoff
        aigbacc=1.36e-2 bigbacc=1.71e-3 cigbacc=0.075 nigbacc=1 aigbinv=1.11e-2 bigbinv=9.49e-4 cigbinv=0.006 eigbinv=1.1
        nigbinv=3 cgsl cgdl ckappas=0.6 ckappad=ckappas cf clc=1e-7 cle=0.6 vfbcv=-1 noff=1 voffcv acde=1 moin=15 minvcv
        xrcrg1=12 xrcrg2=1 kvth0we k2we ku0we dvtp2 dvtp3 dvtp4 dvtp5
        ute=-1.5 kt1=-0.11 kt1l kt2=0.022 ua1=1e-9 ub1=-1e-18 uc1=-5.6e-11 ud1 at=3.3e4 prt tvoff tvfbsdoff
        teta0 tnfactor tvoffcv
        """;

    private const string Plain = """
        level version=4.8 binunit=1 paramchk=1 mobmod capmod=2 diomod=1 rdsmod rbodymod rgatemod permod=1 geomod rgeomod
        fnoimod=1 tnoimod igcmod igbmod tempmod trnqsmod acnqsmod wpemod mtrlmod cvchargemod gidlmod xpart
        lmin lmax wmin wmax tnom epsrox=3.9 toxe=3e-9 toxp=toxe toxm=toxe dtox toxref=3e-9
        xl xw lint ll lw lwl lln=1 lwn=1 wint wl ww wwl wln=1 wwn=1
        dlc=lint llc=ll lwc=lw lwlc=lwl dwc=wint wlc=wl wwc=ww wwlc=wwl dwj=dwc dlcig=lint dlcigd=dlcig
        voffl voffcvl pditsl lc=5e-9 rsh rdswmin rswmin rdwmin cgso cgdo cgbo
        dmcg dmci=dmcg dmdg dmcgt xgw xgl rshg=0.1 ngcon=1 gbmin=1e-12 rbpb=50 rbpd=50 rbps=50 rbdb=50 rbsb=50
        noia=6.25e41|6.188e40 noib=3.125e26|1.5e25 noic=8.75e9 em=4.1e7 ef=1 af=1 kf lintnoi
        ntnoi=1 tnoia=1.5 tnoib=3.5 rnoia=0.577 rnoib=0.5164
        jss=1e-4 jsws jswgs njs=1 xtis=3 ijthsfwd=0.1 ijthsrev=0.1 bvs=10 xjbvs=1
        jsd=jss jswd=jsws jswgd=jswgs njd=njs xtid=xtis ijthdfwd=ijthsfwd ijthdrev=ijthsrev bvd=bvs xjbvd=xjbvs
        cjs=5e-4 mjs=0.5 pbs=1 cjsws=5e-10 mjsws=0.33 pbsws=1 cjswgs=cjsws mjswgs=mjsws pbswgs=pbsws
        cjd=cjs mjd=mjs pbd=pbs cjswd=cjsws mjswd=mjsws pbswd=pbsws cjswgd=cjswgs mjswgd=mjswgs pbswgd=pbswgs
        tcj tcjsw tcjswg tpb tpbsw tpbswg
        jtss jtssws jtsswgs jtsd=jtss jtsswd=jtssws jtsswgd=jtsswgs jtweff
        njts=20 njtssw=20 njtsswg=20 njtsd=njts njtsswd=njtssw njtsswgd=njtsswg
        tnjts tnjtssw tnjtsswg tnjtsd=tnjts tnjtsswd=tnjtssw tnjtsswgd=tnjtsswg
        xtss=0.02 xtssws=0.02 xtsswgs=0.02 xtsd=xtss xtsswd=xtssws xtsswgd=xtsswgs
        vtss=10 vtssws=10 vtsswgs=10 vtsd=vtss vtsswd=vtssws vtsswgd=vtsswgs
        saref=1e-6 sbref=1e-6 wlod ku0 kvsat kvth0 tku0 llodku0 wlodku0 llodvth wlodvth lku0 wku0 pku0 lkvth0 wkvth0 pkvth0
        stk2 lodk2=1 steta0 lodeta0=1
        """;

    // Known, but read only under selector values that are refused, or by checks of the safe operating area.
    private const string Idle = """
        web wec scref rbps0 rbpsl rbpsw rbpsnf rbpd0 rbpdl rbpdw rbpdnf rbpbx0 rbpbxl rbpbxw rbpbxnf rbpby0 rbpbyl rbpbyw
        rbpbynf rbsbx0 rbsby0 rbdbx0 rbdby0 rbsdbxl rbsdbxw rbsdbxnf rbsdbyl rbsdbyw rbsdbynf tnoic rnoic ucs ucste
        eot vddeot tempeot leffeot weffeot phig epsrgate easub epsrsub ni0sub bg0sub tbgasub tbgbsub mtrlcompatmod
        rgidl kgidl fgidl rgisl kgisl fgisl minr
        vgs_max vgd_max vgb_max vds_max vbs_max vbd_max vgsr_max vgdr_max vgbr_max vbsr_max vbdr_max
        """;

    /// <summary>The terms of a binned parameter, in the order that they are stored.</summary>
    public static readonly string[] Prefixes = ["", "l", "w", "p"];

    public static readonly int BinnedCount = Words(Binned).Length;

    /// <summary>Binned parameters come first.</summary>
    public static readonly Entry[] Entries = [.. Words($"{Binned} {Plain} {Idle}").Select(Parse)];

    public static readonly Dictionary<string, int> Places =
        Entries.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);

    /// <summary>Every name that a card may use, with the parameter and the term that it sets.</summary>
    public static readonly Dictionary<string, (int Parameter, int Term)> Spellings = Spell();

    public sealed record Entry(string Name, double Nmos, double Pmos, string? SameAs);

    private static string[] Words(string text) => text.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    private static Entry Parse(string word)
    {
        string[] parts = word.Split('=', '|');
        if (parts.Length == 1 || char.IsLetter(parts[1][0]))
            return new Entry(parts[0], 0, 0, parts.ElementAtOrDefault(1));
        return new Entry(parts[0], Number(parts[1]), Number(parts[^1]), null);

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
    }

    private static Dictionary<string, (int, int)> Spell()
    {
        var spellings = new Dictionary<string, (int, int)>();
        for (int i = 0; i < Entries.Length; i++)
        {
            for (int term = 0; term < (i < BinnedCount ? Prefixes.Length : 1); term++)
                spellings.Add(Prefixes[term] + Entries[i].Name, (i, term));
        }
        for (int term = 0; term < Prefixes.Length; term++)
            spellings.Add(Prefixes[term] + "vtho", (Places["vth0"], term));
        return spellings;
    }
}
